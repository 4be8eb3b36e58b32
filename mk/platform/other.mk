# Any other system gets the static library as Cargo makes it.

all: $(LIB)/librposix.a

$(LIB)/librposix.a: $(OBJ)/rust.a | $(LIB)
	cp $< $@
