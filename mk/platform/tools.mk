# Finds out which system the libraries are for, and which tools build for it.

CARGO ?= cargo
RUSTC ?= rustc

ifdef TARGET
RUST_HOST := $(shell $(RUSTC) -vV 2> /dev/null | sed -n 's/^host: //p')
RUST_LIBDIR := $(shell $(RUSTC) --print target-libdir --target $(TARGET) 2> /dev/null)

# Where rustup can add no target, .ci/cross leaves a standard library that it built from source.
BUILT_SYSROOT := $(CURDIR)/target/cross/sysroot
ifeq ($(wildcard $(RUST_LIBDIR)/libstd-*.rlib),)
ifneq ($(wildcard $(BUILT_SYSROOT)/lib/rustlib/$(TARGET)/lib/libstd-*.rlib),)
RUST_LIBDIR := $(BUILT_SYSROOT)/lib/rustlib/$(TARGET)/lib
export RUSTFLAGS += --sysroot=$(BUILT_SYSROOT)
endif
endif

# GNU's tools have other names for the targets than Rust has.
TARGET_WORDS := $(subst -, ,$(TARGET))
GNU_CPU := $(patsubst armv%,arm,$(patsubst riscv64%,riscv64,$(firstword $(TARGET_WORDS))))
ifeq ($(TARGET),$(RUST_HOST))
TARGET_CC := cc
else ifeq ($(TARGET),$(RUST_HOST:%-gnu=%-musl))
TARGET_CC := musl-gcc
CC_PACKAGES := musl-tools
else ifneq ($(filter %-windows-gnu,$(TARGET)),)
TOOL_PREFIX := $(GNU_CPU)-w64-mingw32-
CC_PACKAGES := gcc-mingw-w64-$(subst _,-,$(GNU_CPU))
else ifneq ($(filter linux,$(TARGET_WORDS)),)
TOOL_PREFIX := $(GNU_CPU)-linux-$(lastword $(TARGET_WORDS))-
CC_PACKAGES := $(if $(findstring -gnu,$(TARGET)),gcc-$(subst _,-,$(TOOL_PREFIX:-=)))
endif

ifeq ($(origin CC),default)
CC := $(or $(TARGET_CC),$(TOOL_PREFIX)gcc)
endif
ifeq ($(origin LD),default)
LD := $(TOOL_PREFIX)ld
endif
ifeq ($(origin AR),default)
AR := $(TOOL_PREFIX)ar
endif
endif

NM ?= $(TOOL_PREFIX)nm
OBJCOPY ?= $(TOOL_PREFIX)objcopy
READELF ?= $(TOOL_PREFIX)readelf

TRIPLE := $(or $(TARGET),$(shell $(CC) -dumpmachine 2> /dev/null))
ifneq ($(findstring -linux-musl,$(TRIPLE)),)
PLATFORM := musl
else ifneq ($(findstring -linux-gnu,$(TRIPLE))$(filter %-linux,$(TRIPLE)),)
PLATFORM := glibc
else ifneq ($(filter %-windows-gnu %-mingw32,$(TRIPLE)),)
PLATFORM := windows
else
PLATFORM := other
endif

# $(call require,COMMAND,ADVICE)
require = command -v $(firstword $1) > /dev/null || { echo '$(firstword $1) is missing. $2' >&2; exit 1; }

CARGO_ADVICE := Install Rust 1.89 or later, with rustup (https://rustup.rs) or from your distribution.
CC_ADVICE := Install a C compiler$(if $(TARGET), for $(TARGET))$(if $(CC_PACKAGES), (on Debian: \
    apt-get install $(CC_PACKAGES))), or name one with CC=.

.PHONY: tools
tools:
	@$(call require,$(CARGO),$(CARGO_ADVICE))
ifneq ($(PLATFORM)$(if $(TARGET),-cross),other-cross)
	@$(call require,$(CC),$(CC_ADVICE))
endif
ifdef TARGET
ifeq ($(RUST_LIBDIR),)
	@echo 'Rust knows no target $(TARGET). `rustc --print target-list` names those that it does.' >&2; exit 1
else ifeq ($(wildcard $(RUST_LIBDIR)/libstd-*.rlib),)
	@echo 'Rust has no standard library for $(TARGET). Run: rustup target add $(TARGET)' >&2; exit 1
endif
endif
