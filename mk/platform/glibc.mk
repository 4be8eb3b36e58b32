# On glibc the standard names carry glibc's symbol versions.

GLIBC := src/capi/glibc
LIBC_LDFLAGS := -Wl,--version-script=$(OBJ)/exports.map
STATIC_LIBS := -lpthread -ldl

include mk/platform/elf.mk

$(OBJ)/rposix.o: $(OBJ)/personality.o
$(LIB)/librposix.so: $(OBJ)/old_regexec.o $(OBJ)/exports.map

$(OBJ)/exports.map: $(GLIBC)/exports.map $(GLIBC)/versions.h | $(OBJ) tools
	$(CC) $(CPPFLAGS) $(CFLAGS) -E -P -x c -o $@ $<

$(OBJ)/old_regexec.o: $(GLIBC)/old_regexec.c $(GLIBC)/versions.h | $(OBJ) tools
	$(CC) $(CPPFLAGS) $(CFLAGS) -Wall -Wextra -Werror -fPIC -c -o $@ $<

$(OBJ)/personality.o: $(GLIBC)/personality.c | $(OBJ) tools
	$(CC) $(CPPFLAGS) $(CFLAGS) -Wall -Wextra -Werror -fPIC -fno-lto -c -o $@ $<
