# make help  this list

.PHONY: help

# Each makefile opens with a comment that lists its goals.
help:
	@for file in Makefile mk/*.mk; do sed -n '/^$$/q; s/^# //p' $$file; echo; done
