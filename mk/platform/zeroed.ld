/* The few zeroed variables are stored in the file, so that the loader need not copy a page to clear
 * them. They leave .bss for that: a linker warns about a .bss that has contents. */
SECTIONS {
  .data.zeroed 0 : { *(.bss .bss.*) }
}
INSERT AFTER .data;
