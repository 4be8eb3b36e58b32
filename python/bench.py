"""Times rposix beside re: `make bench-python`. Both must give the same answer first."""

import functools
import random
import re
import timeit
from collections.abc import Callable, Sequence
from typing import Any

import rposix

LINE = "2024-05-17 12:03:44 ERROR disk /dev/sda1 is 97% full"
WORDS = [
    "the",
    "of",
    "and",
    "watson",
    "street",
    "night",
    "little",
    "rather",
    "window",
    "morning",
    "singular",
]
TEXT = " ".join(random.Random(1).choices(WORDS, k=200_000))
ACCENTED = TEXT.replace("night", "fête")

# A name, the method, the pattern and the subject.
CASES = [
    ("short line, a word", "search", "ERROR", LINE),
    ("short line, at its start", "search", "2", LINE),
    ("short line, no match", "search", "WARNING", LINE),
    ("short line, groups", "search", "([0-9]+):([0-9]+):([0-9]+)", LINE),
    ("short line, not ASCII", "search", "([a-z]+) ([0-9]+)%", "é " + LINE),
    ("short line, anchored", "match", "[0-9]{4}-[0-9]{2}", LINE),
    ("short line, all of it", "fullmatch", "([^ ]+) ([^ ]+) (.*)", LINE),
    ("1 MB, no match", "search", "[a-z]+ing [0-9]", TEXT),
    ("1 MB, any of four words", "search", "holmes|lestrade|adler|hudson", TEXT),
    ("1 MB, every word", "findall", "[a-z]+", TEXT),
    ("1 MB, not ASCII", "findall", "[a-z]+ing", ACCENTED),
    ("1 MB, split", "split", " (of|and) ", TEXT),
    ("nested repetition", "search", "^(a+)+$", "a" * 22 + "!"),
]


def seconds(calls: Sequence[Callable[[], Any]]) -> list[float]:
    """The best time for each call. They take turns, so that other load hits all alike."""
    timers = [timeit.Timer(call) for call in calls]
    counts = [max(1, int(0.003 / timer.timeit(1))) for timer in timers]
    rounds = [
        [timer.timeit(count) / count for timer, count in zip(timers, counts)]
        for _ in range(15)
    ]
    return [min(times) for times in zip(*rounds)]


def main() -> None:
    print(f"{'microseconds':26}{'re':>12}{'rposix':>12}{'times as fast':>15}")
    for name, method, pattern, subject in CASES:
        calls = [
            functools.partial(getattr(module.compile(pattern), method), subject)
            for module in (re, rposix)
        ]
        theirs, ours = (call() for call in calls)
        if getattr(theirs, "regs", theirs) != getattr(ours, "regs", ours):
            raise SystemExit(f"the answers differ: {name}")
        slow, fast = seconds(calls)
        print(f"{name:26}{slow * 1e6:12.2f}{fast * 1e6:12.2f}{slow / fast:15.1f}")


if __name__ == "__main__":
    main()
