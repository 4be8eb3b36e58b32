"""Print the groups of a match, through ctypes: groups.py PATTERN TEXT."""

import ctypes
import os
import sys
import weakref
from ctypes import POINTER, c_char_p, c_int, c_int64, c_size_t, c_uint32, c_void_p

OK, NOMATCH = 0, 1


class Error(ctypes.Structure):
    _fields_ = (("code", c_int), ("offset", c_int64), ("message", c_char_p))


class Span(ctypes.Structure):
    _fields_ = (("start", c_int64), ("end", c_int64))


lib = ctypes.CDLL("librposix.so.0")
lib.rposix_compile.argtypes = (c_char_p, c_size_t, c_void_p, POINTER(Error))
lib.rposix_compile.restype = c_void_p
lib.rposix_group_count.argtypes = (c_void_p,)
lib.rposix_group_count.restype = c_size_t
lib.rposix_search.argtypes = (
    c_void_p,
    c_char_p,
    c_size_t,
    c_size_t,
    c_uint32,
    POINTER(Span),
    c_size_t,
)
lib.rposix_message.restype = c_char_p
lib.rposix_free.argtypes = (c_void_p,)
lib.rposix_free.restype = None


class Regex:
    """A POSIX extended pattern for UTF-8 text."""

    def __init__(self, pattern: bytes) -> None:
        error = Error()
        self._handle = lib.rposix_compile(pattern, len(pattern), None, error)
        if not self._handle:
            raise ValueError(f"{error.message.decode()} at byte {error.offset}")
        weakref.finalize(self, lib.rposix_free, self._handle)

    def search(self, text: bytes, start: int = 0) -> list[bytes | None] | None:
        """Return the first match and its groups, or None if there is no match."""
        count = lib.rposix_group_count(self._handle) + 1
        spans = (Span * count)()
        code = lib.rposix_search(self._handle, text, len(text), start, 0, spans, count)
        if code == NOMATCH:
            return None
        if code != OK:
            raise RuntimeError(lib.rposix_message(code).decode())
        return [text[s.start : s.end] if s.start != -1 else None for s in spans]


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit("usage: groups.py PATTERN TEXT")
    pattern, text = map(os.fsencode, sys.argv[1:])
    try:
        groups = Regex(pattern).search(text)
    except (ValueError, RuntimeError) as error:
        sys.exit(str(error))
    if groups is None:
        sys.exit("No match")
    for number, group in enumerate(groups):
        if group is not None:
            sys.stdout.buffer.write(b"%d: %s\n" % (number, group))


if __name__ == "__main__":
    main()
