# musl has no symbol versions, and no unwinder. The one that musl-gcc would link is built for glibc,
# so the libraries take in the one that comes with Rust's target. On Alpine, gcc's own serves.

UNWINDER := $(if $(TARGET),$(wildcard $(RUST_LIBDIR)/self-contained/libunwind.a))
# An unwinder finds its tables through this header, which musl-gcc does not ask for.
LIBC_LDFLAGS := -Wl,--eh-frame-hdr
STATIC_LIBS := $(LIBC_LDFLAGS)

include mk/platform/elf.mk
