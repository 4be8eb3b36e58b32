# make cli            target/bin/rposix, and the library that `rposix compare` preloads
# make install        the library and the command
# make install-lib    the library alone: shared and static, headers, pkg-config, CMake, man pages
# make install-cli    the command alone
#     TARGET=triple   the library for another system, without the command
#     PREFIX=folder   where to install; /usr/local unless it is given
# make uninstall      remove what was installed, given the same settings
# make dist           target/dist/rposix-VERSION.tar.gz
# make test-packages  build and install from the archive, a clone and the crate; slow

PREFIX ?= /usr/local
# A relative directory is taken from PREFIX.
BINDIR ?= bin
LIBDIR ?= lib
INCLUDEDIR ?= include
MANDIR ?= share/man
# Whether rposix.pc makes programs remember LIBDIR: yes, no, or auto for anywhere but the system's.
RPATH ?= auto
LDCONFIG ?= ldconfig

.PHONY: cli install install-lib install-cli uninstall dist test-packages

# $(call place,NAME,PATH) copies what cargo built. The old file is unlinked, since it may be running.
place = cmp -s $(dir $(RUST_ARCHIVE))$1 $2 || install -D $(dir $(RUST_ARCHIVE))$1 $2

cli: tools
	$(if $(filter cli,$(PARTS)),,$(error the command is built only with glibc, and without TARGET))
	$(CARGO) build --package rposix-cli --package rposix-compare \
	    --profile $(CARGO_PROFILE) --target-dir $(CARGO_DIR)
	@$(call place,rposix,target/bin/rposix)
	@$(call place,librposix_compare.so,target/libexec/rposix/librposix-compare.so)

# The command is built only for this machine, and only with glibc.
PARTS := lib $(if $(TARGET),,$(if $(filter glibc,$(PLATFORM)),cli))

# Under sudo there is often no cargo. What is already built is then installed.
ifneq ($(shell command -v $(firstword $(CARGO))),)
install install-lib: all
$(if $(filter cli,$(PARTS)),install) install-cli: cli
endif

# Through the environment, paths need no quoting.
export PREFIX BINDIR LIBDIR INCLUDEDIR MANDIR DESTDIR RPATH LDCONFIG
INSTALLER = VERSION=$(VERSION) SONAME=$(SONAME) PLATFORM=$(PLATFORM) BUILT=$(LIB) \
    STATIC_LIBS='$(STATIC_LIBS)' sh packaging/install.sh

install:
	@$(INSTALLER) install $(PARTS)

install-lib install-cli:
	@$(INSTALLER) install $(@:install-%=%)

uninstall:
	@$(INSTALLER) uninstall $(PARTS)

# In a git checkout this packs the last commit.
dist:
	@mkdir -p target/dist
	@if [ -e .git ]; then git archive --prefix=rposix-$(VERSION)/ HEAD; \
	else tar -c --sort=name --owner=0 --group=0 --exclude=target --transform='s,^\.,rposix-$(VERSION),S' .; \
	fi > target/dist/rposix-$(VERSION).tar
	@gzip -9nf target/dist/rposix-$(VERSION).tar
	@echo target/dist/rposix-$(VERSION).tar.gz

test-packages:
	$(CARGO) test --test packages
