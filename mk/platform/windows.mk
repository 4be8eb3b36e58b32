# A DLL, its import library and a static library, for MinGW.

# What Rust's std may call, besides the libraries that gcc always links.
STATIC_LIBS := -lntdll -luserenv -lws2_32 -ldbghelp

all: $(LIB)/rposix.dll $(LIB)/librposix.a

$(OBJ)/rposix.def: $(OBJ)/rust.a $(MAKEFILE_LIST)
	$(NM) --extern-only --defined-only --quiet $< | awk 'BEGIN { print "EXPORTS" } \
	    $$3 ~ /^(rposix_|re_syntax_options$$)/ { print $$3 ($$2 == "T" ? "" : " DATA") }' > $@

$(LIB)/librposix.a: $(OBJ)/rust.a | $(LIB)
	cp $< $@

$(LIB)/rposix.dll: $(OBJ)/rposix.def $(OBJ)/rust.a | $(LIB)
	$(CC) -shared -static-libgcc -o $@ $^ $(STATIC_LIBS) $(STRIP_DEBUG:%=-Wl,%) \
	    -Wl,--out-implib,$(LIB)/librposix.dll.a,--gc-sections,--no-insert-timestamp $(LDFLAGS)
