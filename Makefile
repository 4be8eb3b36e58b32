# make            target/lib/librposix.so and librposix.a
# make demo       real programs on glibc and on rposix, side by side
# make test       every test
# make footprint  the heap that typical patterns take, beside glibc
# make headers    renew include/ from src/capi/
# make clean

CARGO ?= cargo
OBJCOPY ?= objcopy
READELF ?= readelf
CFLAGS ?= -O2
# Empty this to keep what CARGO_PROFILE_RELEASE_DEBUG=1 adds.
STRIP_DEBUG ?= --strip-debug
# `dev` builds sooner, with debug assertions.
CARGO_PROFILE ?= release

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q}' Cargo.toml)
SONAME := librposix.so.0

LIB := target/lib
OBJ := target/obj
GLIBC := src/capi/glibc
RUST_ARCHIVE := target/$(if $(filter dev,$(CARGO_PROFILE)),debug,$(CARGO_PROFILE))/librposix.a

.PHONY: all demo footprint test headers clean FORCE
.DELETE_ON_ERROR:

all: $(LIB)/librposix.so $(LIB)/$(SONAME) $(LIB)/librposix.a

# Cargo knows what is stale. The copy keeps its date unless the archive has changed.
$(OBJ)/rust.a: FORCE | $(OBJ)
	$(CARGO) rustc --lib --profile $(CARGO_PROFILE) --target-dir target --crate-type staticlib -- --cfg standalone
	@cmp -s $(RUST_ARCHIVE) $@ || cp $(RUST_ARCHIVE) $@

$(OBJ)/exports.txt: $(OBJ)/rust.a Makefile
	$(READELF) --syms --wide $< \
	    | awk '$$5 == "GLOBAL" && $$7 != "UND" && $$8 ~ /^(rposix_|re_|reg[a-z]+$$)/ { print $$8 }' > $@

# One object in which only the exports are global, so that our copy of Rust's std cannot clash with
# another. std's one constructor, which saves argv, goes. re_syntax_options is weak because a static
# program may pull in libc's as well. The few zeroed variables are stored in the file, so that the
# loader need not copy a page to clear them.
$(OBJ)/rposix.o: $(OBJ)/rust.a $(OBJ)/exports.txt
	$(LD) -r --gc-sections --force-group-allocation $$(sed 's/^/-u /' $(OBJ)/exports.txt) -o $@ $<
	$(OBJCOPY) --keep-global-symbols=$(OBJ)/exports.txt --weaken-symbol=re_syntax_options \
	    --remove-section='.init_array*' --remove-section=.llvmbc --remove-section=.llvmcmd \
	    --set-section-flags='.bss*=alloc,load,contents,data' $(STRIP_DEBUG) $@

$(OBJ)/exports.map: $(GLIBC)/exports.map $(GLIBC)/versions.h | $(OBJ)
	$(CC) $(CPPFLAGS) $(CFLAGS) -E -P -x c -o $@ $<

$(OBJ)/old_regexec.o: $(GLIBC)/old_regexec.c $(GLIBC)/versions.h | $(OBJ)
	$(CC) $(CPPFLAGS) $(CFLAGS) -Wall -Wextra -Werror -fPIC -c -o $@ $<

$(LIB)/librposix.a: $(OBJ)/rposix.o | $(LIB)
	rm -f $@
	$(AR) rcsD $@ $<

# -nostartfiles: nothing runs at load or at exit.
# -Bsymbolic-functions, not -Bsymbolic: re_syntax_options may live in the executable.
# --sort-section, noseparate-code: fewer pages and mappings to pay for in every preloaded process.
# nodelete: per-locale data lasts as long as the process, so each reload would leak another copy.
$(LIB)/librposix.so: $(OBJ)/rposix.o $(OBJ)/old_regexec.o $(OBJ)/exports.map | $(LIB)
	$(CC) -shared -nostartfiles -static-libgcc -o $@ $(filter %.o,$^) \
	    -Wl,-soname,$(SONAME),--version-script=$(OBJ)/exports.map,--gc-sections,--as-needed,-O1 \
	    -Wl,--sort-section=name,-z,noseparate-code \
	    -Wl,-Bsymbolic-functions,-z,defs,-z,nodelete,-z,relro,-z,now,-z,noexecstack $(LDFLAGS)

$(LIB)/$(SONAME): | $(LIB)
	ln -sf librposix.so $@

$(LIB) $(OBJ):
	mkdir -p $@

demo: all
	@bash demo/run $(LIB)/librposix.so

footprint: all
	@$(CC) $(CFLAGS) -o $(OBJ)/footprint c_tests/promises/footprint.c
	@echo 'KiB of heap for 1,000 patterns'
	@printf '%14s %9s %9s\n' 'searches each' glibc rposix
	@for searches in 0 5 1000; do printf '%14s %9s %9s\n' $$searches $$($(OBJ)/footprint $$searches) \
	    $$(LD_PRELOAD=$(LIB)/librposix.so $(OBJ)/footprint $$searches); done

test: all
	$(CARGO) test --workspace

headers:
	RENEW_HEADERS=1 $(CARGO) test --test c headers::committed

clean:
	rm -rf target

-include mk/*.mk
