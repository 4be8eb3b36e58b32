"""POSIX regular expressions with exact answers in linear time, behind the interface of `re`.

>>> import rposix
>>> rposix.search("(wee|week)(knights|nights)", "on weeknights").groups()
('week', 'nights')

A pattern means what it does in `sed -E`, unless a flag chooses another notation.
"""

from __future__ import annotations

import enum
import functools
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, AnyStr

from . import _native
from ._errors import Exhausted, error
from ._native import Match, Pattern

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

__all__ = [
    "BASIC",
    "DOTALL",
    "ED",
    "ENHANCED",
    "EXTENDED",
    "IGNORECASE",
    "INFERNO",
    "LITERAL",
    "MINIMAL",
    "MULTILINE",
    "NEWLINE",
    "NOFLAG",
    "PERL",
    "SPENCER",
    "Exhausted",
    "I",
    "M",
    "Match",
    "Pattern",
    "PatternError",
    "RegexFlag",
    "S",
    "compile",
    "error",
    "escape",
    "findall",
    "finditer",
    "fullmatch",
    "match",
    "purge",
    "search",
    "split",
    "sub",
    "subn",
]
__version__ = _native.VERSION

PatternError = error


class RegexFlag(enum.IntFlag):
    """How to read a pattern. Combine flags with `|`."""

    NOFLAG = 0
    IGNORECASE = _native.IGNORECASE
    NEWLINE = _native.NEWLINE
    DOTALL = _native.DOTALL
    EXTENDED = _native.EXTENDED
    BASIC = _native.BASIC
    SPENCER = _native.SPENCER
    LITERAL = _native.LITERAL
    INFERNO = _native.INFERNO
    ED = _native.ED
    PERL = _native.PERL
    ENHANCED = _native.ENHANCED
    MINIMAL = _native.MINIMAL


NOFLAG = RegexFlag.NOFLAG
I = IGNORECASE = RegexFlag.IGNORECASE
M = MULTILINE = NEWLINE = RegexFlag.NEWLINE
S = DOTALL = RegexFlag.DOTALL
EXTENDED = RegexFlag.EXTENDED
BASIC = RegexFlag.BASIC
SPENCER = RegexFlag.SPENCER
LITERAL = RegexFlag.LITERAL
INFERNO = RegexFlag.INFERNO
ED = RegexFlag.ED
PERL = RegexFlag.PERL
ENHANCED = RegexFlag.ENHANCED
MINIMAL = RegexFlag.MINIMAL


@functools.lru_cache(maxsize=512, typed=True)
def _compile_once(pattern: Any, flags: int) -> Pattern[Any]:
    return _native.compile(pattern, flags)


def compile(pattern: AnyStr | Pattern[AnyStr], flags: int = 0) -> Pattern[AnyStr]:
    """Compiles a pattern. Raises `error` if it is bad."""
    if isinstance(pattern, (str, bytes)):
        return _compile_once(pattern, flags)
    if not isinstance(pattern, Pattern):
        raise TypeError("first argument must be string or compiled pattern")
    if flags:
        raise ValueError("cannot process flags argument with a compiled pattern")
    return pattern


def purge() -> None:
    """Forgets the patterns that were compiled lately."""
    _compile_once.cache_clear()


def search(
    pattern: AnyStr | Pattern[AnyStr], string: AnyStr | ReadableBuffer, flags: int = 0
) -> Match[AnyStr] | None:
    """The match that starts first, or None."""
    return compile(pattern, flags).search(string)


def match(
    pattern: AnyStr | Pattern[AnyStr], string: AnyStr | ReadableBuffer, flags: int = 0
) -> Match[AnyStr] | None:
    """The match at the start of `string`, or None."""
    return compile(pattern, flags).match(string)


def fullmatch(
    pattern: AnyStr | Pattern[AnyStr], string: AnyStr | ReadableBuffer, flags: int = 0
) -> Match[AnyStr] | None:
    """The match that takes in all of `string`, or None."""
    return compile(pattern, flags).fullmatch(string)


def findall(
    pattern: AnyStr | Pattern[AnyStr], string: AnyStr | ReadableBuffer, flags: int = 0
) -> list[Any]:
    """The text of each match, or of its one group, or a tuple of its groups' texts."""
    return compile(pattern, flags).findall(string)


def finditer(
    pattern: AnyStr | Pattern[AnyStr], string: AnyStr | ReadableBuffer, flags: int = 0
) -> Iterator[Match[AnyStr]]:
    """An iterator over the matches that do not overlap."""
    return compile(pattern, flags).finditer(string)


def split(
    pattern: AnyStr | Pattern[AnyStr],
    string: AnyStr | ReadableBuffer,
    maxsplit: int = 0,
    flags: int = 0,
) -> list[AnyStr | Any]:
    """The parts of `string` between the matches, with each match's groups in between."""
    return compile(pattern, flags).split(string, maxsplit)


def sub(
    pattern: AnyStr | Pattern[AnyStr],
    repl: AnyStr | ReadableBuffer | Callable[[Match[AnyStr]], AnyStr],
    string: AnyStr | ReadableBuffer,
    count: int = 0,
    flags: int = 0,
) -> AnyStr:
    """`string` with each match replaced. `repl` is a template, or a function of the match."""
    return compile(pattern, flags).sub(repl, string, count)


def subn(
    pattern: AnyStr | Pattern[AnyStr],
    repl: AnyStr | ReadableBuffer | Callable[[Match[AnyStr]], AnyStr],
    string: AnyStr | ReadableBuffer,
    count: int = 0,
    flags: int = 0,
) -> tuple[AnyStr, int]:
    """What `sub` returns, and the number of replacements."""
    return compile(pattern, flags).subn(repl, string, count)


def escape(pattern: AnyStr, flags: int = 0) -> AnyStr:
    """A pattern that matches exactly this text, in the notation that `flags` choose."""
    if flags & LITERAL:
        special = ""
    elif flags & (BASIC | ED):
        # Here a backslash would turn the others into operators.
        special = "\\.[*^$"
    else:
        special = "\\.[*^$](){}?+|-&~# \t\n\r\v\f"
    escapes = {ord(character): "\\" + character for character in special}
    if isinstance(pattern, str):
        return pattern.translate(escapes)
    return str(pattern, "latin-1").translate(escapes).encode("latin-1")
