# Links the libraries on Linux. glibc.mk and musl.mk add what their libc needs.

all: $(LIB)/librposix.so $(LIB)/$(SONAME) $(LIB)/librposix.a

$(OBJ)/exports.txt: $(OBJ)/rust.a $(MAKEFILE_LIST)
	$(READELF) --syms --wide $< \
	    | awk '$$5 == "GLOBAL" && $$7 != "UND" && $$NF ~ /^(rposix_|re_|reg[a-z]+$$)/ { print $$NF }' > $@

# One object in which only the exports are global, so that our copy of Rust's std cannot clash with
# another. std's one constructor, which saves argv, goes. re_syntax_options is weak because a static
# program may pull in libc's as well.
$(OBJ)/rposix.o: $(OBJ)/rust.a $(OBJ)/exports.txt mk/platform/zeroed.ld
	$(LD) -r --gc-sections --force-group-allocation -T mk/platform/zeroed.ld \
	    $$(sed 's/^/-u /' $(OBJ)/exports.txt) -o $@ $(filter %.o,$^) $< $(UNWINDER)
	$(OBJCOPY) --keep-global-symbols=$(OBJ)/exports.txt --weaken-symbol=re_syntax_options \
	    --remove-section='.init_array*' --remove-section=.llvmbc --remove-section=.llvmcmd \
	    --set-section-flags=.data.zeroed=alloc,load,contents,data $(STRIP_DEBUG) $@

$(LIB)/librposix.a: $(OBJ)/rposix.o | $(LIB)
	rm -f $@
	$(AR) rcsD $@ $<

# -nostartfiles: nothing runs at load or at exit.
# -Bsymbolic-functions, not -Bsymbolic: re_syntax_options may live in the executable.
# --sort-section, noseparate-code: fewer pages and mappings to pay for in every preloaded process.
# nodelete: per-locale data lasts as long as the process, so each reload would leak another copy.
$(LIB)/librposix.so: $(OBJ)/rposix.o | $(LIB)
	$(CC) -shared -nostartfiles -static-libgcc -o $@ $(filter %.o,$^) $(LIBC_LDFLAGS) \
	    -Wl,-soname,$(SONAME),--gc-sections,--as-needed,-O1 \
	    -Wl,--sort-section=name,-z,noseparate-code \
	    -Wl,-Bsymbolic-functions,-z,defs,-z,nodelete,-z,relro,-z,now,-z,noexecstack $(LDFLAGS)

$(LIB)/$(SONAME): | $(LIB)
	ln -sf librposix.so $@
