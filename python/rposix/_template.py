"""Reads the escapes of a replacement, by the rules of `re`."""

import functools
import re

from ._errors import error

_ESCAPE = re.compile(
    r"""\\ (?: g<(?P<name>[^>]*)>
             | (?P<octal>0[0-7]{0,2}|[0-7]{3})
             | (?P<number>[0-9]{1,2})
             | (?P<other>.?) )""",
    re.VERBOSE | re.DOTALL,
)
_CHARACTERS = dict(zip("abfnrtv\\", "\a\b\f\n\r\t\v\\"))


@functools.lru_cache(maxsize=512, typed=True)
def parse(
    template: str | bytes, names: tuple[str | None, ...]
) -> tuple[str | bytes | int, ...]:
    """The template as pieces of text and numbers of groups.

    `names` has the name of each group, or None, from group 0 on.
    """
    text = template if isinstance(template, str) else template.decode("latin-1")
    pieces: list[str | int] = []
    done = 0
    for escape in _ESCAPE.finditer(text):
        try:
            pieces += text[done : escape.start()], _meaning(escape, names)
        except ValueError as fault:
            raise error(str(fault), template, escape.start()) from None
        done = escape.end()
    pieces.append(text[done:])
    return tuple(
        piece.encode("latin-1")
        if isinstance(piece, str) and isinstance(template, bytes)
        else piece
        for piece in pieces
        if piece != ""
    )


def _meaning(escape: re.Match[str], names: tuple[str | None, ...]) -> str | int:
    name, octal, number, other = escape.groups()
    if octal is not None:
        if int(octal, 8) > 0o377:
            raise ValueError(f"octal escape {escape[0]} is above 0o377")
        return chr(int(octal, 8))
    if other is not None:
        if other in _CHARACTERS:
            return _CHARACTERS[other]
        if not other or (other.isascii() and other.isalpha()):
            raise ValueError(f"bad escape {escape[0]}")
        return escape[0]
    group: str = number or name
    if group.isascii() and group.isdigit():
        if int(group) >= len(names):
            raise ValueError(f"invalid group reference {group}")
        return int(group)
    if not group.isidentifier():
        raise ValueError(f"bad group name {group!r}")
    if group not in names:
        raise IndexError(f"unknown group name {group!r}")
    return names.index(group)
