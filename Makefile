# make            target/lib/librposix.so and librposix.a
#     TARGET=triple  the libraries for another system, in target/triple/lib
# make demo       real programs on glibc and on rposix, side by side
# make test       every test
# make footprint  the heap that typical patterns take, beside glibc
# make headers    renew include/ from src/capi/
# make clean

.DEFAULT_GOAL := all
include mk/platform/tools.mk

CFLAGS ?= -O2
# Empty this to keep what CARGO_PROFILE_RELEASE_DEBUG=1 adds.
STRIP_DEBUG ?= --strip-debug
# If each function starts a cache line, its speed depends less on the size of those before it.
ALIGN_FUNCTIONS ?= -C llvm-args=-align-all-functions=6
# `dev` builds sooner, with debug assertions.
CARGO_PROFILE ?= release

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q}' Cargo.toml)
SONAME := librposix.so.0

OUT := target$(TARGET:%=/%)
LIB := $(OUT)/lib
OBJ := $(OUT)/obj
# Where Cargo builds.
CARGO_DIR ?= target
RUST_ARCHIVE := $(CARGO_DIR)$(TARGET:%=/%)/$(if $(filter dev,$(CARGO_PROFILE)),debug,$(CARGO_PROFILE))/librposix.a

.PHONY: all demo footprint test headers clean
.DELETE_ON_ERROR:

# Cargo knows what is stale. The copy keeps its date unless the archive has changed.
$(OBJ)/rust.a: tools | $(OBJ)
	$(CARGO) rustc --lib --profile $(CARGO_PROFILE) $(TARGET:%=--target %) --target-dir $(CARGO_DIR) \
	    --crate-type staticlib -- --cfg standalone $(ALIGN_FUNCTIONS)
	@cmp -s $(RUST_ARCHIVE) $@ || cp $(RUST_ARCHIVE) $@

include mk/platform/$(PLATFORM).mk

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
