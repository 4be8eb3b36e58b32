# Any other system gets the static library as Cargo makes it.

STATIC_LIBS := -lpthread

all: $(LIB)/librposix.a

$(LIB)/librposix.a: $(OBJ)/rust.a | $(LIB)
	cp $< $@
