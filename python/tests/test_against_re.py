"""Seeded patterns on which rposix and re must agree, through every method."""

import random
import re
import unittest

import rposix

ATOMS = ["a", "b", "é", "😀", ".", "[ab]", "[^a]", r"\w"]
BOUNDS = ["", "", "*", "+", "?", "{2}", "{1,3}"]
LETTERS = "aabbé😀 \n"


def perl_pattern(rng, depth=0):
    """No repeated group can match nothing: engines differ over what such a group holds."""

    def piece():
        bound = rng.choice(BOUNDS)
        bound += rng.choice(["", "", "?"]) if bound else ""
        if depth < 2 and rng.random() < 0.3:
            opening = rng.choice(["(", "(", "(?:"])
            inside = perl_pattern(rng, depth + 1)
            return f"{opening}{inside}){'' if matches_nothing(inside) else bound}"
        return rng.choice(ATOMS) + bound

    branches = range(rng.choice([1, 1, 2, 3]))
    return "|".join(
        "".join(piece() for _ in range(rng.randint(1, 3))) for _ in branches
    )


def matches_nothing(pattern):
    return re.fullmatch(pattern, "") is not None


def unambiguous_pattern(rng):
    """The pieces share no character, so the first match is also the longest."""
    atoms = rng.sample(["a", "b", "é", "😀", "[ \n]"], rng.randint(1, 4))
    shapes = ["{}{}", "({}{})", "({}){}"]
    pieces = (rng.choice(shapes).format(atom, rng.choice(BOUNDS)) for atom in atoms)
    return rng.choice(["", "", "^"]) + "".join(pieces)


def spans(found):
    return found and (found.regs, found.groups(), found[0], found.pos, found.endpos)


class AgainstRe(unittest.TestCase):
    def compare(self, rng, source, flags, iterates):
        for as_bytes in (False, True):
            if as_bytes and not source.isascii():
                continue
            encode = str.encode if as_bytes else str
            ours = rposix.compile(encode(source), flags)
            theirs = re.compile(encode(source), re.DOTALL | flags & re.IGNORECASE)
            for _ in range(6):
                text = "".join(rng.choices(LETTERS + "AÉ", k=rng.randint(0, 12)))
                self.compare_on(rng, ours, theirs, encode(text), encode, iterates)

    def compare_on(self, rng, ours, theirs, text, encode, iterates):
        window = sorted(rng.randint(-1, len(text) + 1) for _ in range(2))
        window = rng.choice([[], window])
        count = rng.choice([0, 0, 1, 2, -1])
        template = encode(rf"<\g<0>\n\g<{theirs.groups}>é>")
        questions = [
            lambda p: spans(p.search(text, *window)),
            lambda p: spans(p.match(text, *window)),
            lambda p: spans(p.fullmatch(text, *window)),
        ]
        if iterates:
            questions += [
                lambda p: [spans(found) for found in p.finditer(text, *window)],
                lambda p: p.findall(text, *window),
                lambda p: p.split(text, count),
                lambda p: p.subn(template, text, count),
                lambda p: p.sub(lambda found: found[0].upper(), text, count),
            ]
        for number, ask in enumerate(questions):
            self.assertEqual(ask(ours), ask(theirs), (ours, text, window, number))

    def test_perl_style(self):
        rng = random.Random(1)
        for _ in range(1500):
            source = perl_pattern(rng)
            flags = rposix.PERL | rng.choice([0, rposix.I])
            # After an empty match, re tries the same place again for a longer one.
            self.compare(rng, source, flags, iterates=not matches_nothing(source))

    def test_extended(self):
        rng = random.Random(2)
        for _ in range(1500):
            flags = rng.choice([0, rposix.I])
            self.compare(rng, unambiguous_pattern(rng), flags, iterates=True)

    def test_long_subjects(self):
        rng = random.Random(3)
        for letters in ["ab ", "abé😀 ", "ab\ud800\udfff€ "]:
            text = "".join(rng.choices(letters, k=30_000))
            for source in ["(a+)([^ab ]*)", "b*", "\ud800."]:
                ours, theirs = rposix.compile(source), re.compile(source)
                self.compare_on(rng, ours, theirs, text, str, iterates=True)
                for pos in rng.sample(range(len(text)), 200):
                    found = [
                        spans(p.search(text, pos, pos + 9)) for p in (ours, theirs)
                    ]
                    self.assertEqual(*found)

    def test_templates(self):
        rng = random.Random(4)
        parts = [*"\\\\\\0123789gnq<>é&", r"\g<", r"\g<1>"]
        for _ in range(5000):
            template = "".join(rng.choices(parts, k=rng.randint(0, 5)))
            outcomes = []
            for module in (rposix, re):
                try:
                    outcomes.append(module.sub("(a)(b)?", template, "xay"))
                except (module.error, IndexError):
                    outcomes.append("refused")
            self.assertEqual(*outcomes, template)
