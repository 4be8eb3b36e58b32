"""What the module does that a comparison with re cannot show."""

import array
import copy
import ctypes
import doctest
import mmap
import pathlib
import pickle
import re
import sys
import threading
import unittest

import rposix

WEEK = "(wee|week)(knights|nights)"


def load_tests(loader, tests, pattern):
    manual = pathlib.Path(__file__).parents[2] / "docs/python.md"
    tests.addTests(doctest.DocFileSuite(str(manual), module_relative=False))
    tests.addTests(doctest.DocTestSuite(rposix))
    return tests


class Answers(unittest.TestCase):
    def test_groups_follow_posix_and_offsets_count_characters(self):
        self.assertEqual(rposix.search(WEEK, "é weeknights").span(1), (2, 6))
        self.assertEqual(
            rposix.search(WEEK.encode(), "é weeknights".encode()).span(1), (3, 7)
        )
        self.assertEqual(rposix.match("a|ab", "abc")[0], "ab")

    def test_fullmatch_finds_a_match_that_is_not_the_preferred_one(self):
        self.assertEqual(
            rposix.fullmatch("(a|ab)(c*?)", "abcc", rposix.PERL).groups(), ("ab", "cc")
        )
        self.assertIsNone(rposix.fullmatch("a$", "a\n", rposix.NEWLINE))
        self.assertTrue(rposix.fullmatch("a|b)", "b)"))
        self.assertTrue(rposix.fullmatch("a|b", "a|b", rposix.LITERAL))
        self.assertTrue(rposix.fullmatch("(?x) a # comment", "a", rposix.PERL))
        self.assertEqual(rposix.fullmatch(r"(a+)\1", "aaaa").span(1), (0, 2))

    def test_fullmatch_stretches_a_minimal_repetition(self):
        found = rposix.fullmatch("(.*?),(.*?)", "a,b,c", rposix.ENHANCED)
        self.assertEqual(found.groups(), ("a", "b,c"))

    def test_named_groups(self):
        source = r"(?P<year>\d{4})-(\d\d)(?P<day>-\d\d)?"
        for encode in (str, str.encode):
            ours, theirs = (
                rposix.compile(encode(source), rposix.PERL),
                re.compile(encode(source)),
            )
            for text in map(encode, ["on 2024-05", "2024-05-17"]):
                for ask in [
                    lambda p, t: dict(p.groupindex),
                    lambda p, t: (p.search(t).groupdict(), p.search(t).groupdict("-")),
                    lambda p, t: (p.search(t).group("day", 2), p.search(t)["year"]),
                    lambda p, t: (p.search(t).span("day"), p.search(t).lastgroup),
                    lambda p, t, e=encode: p.sub(e(r"\g<day>/\g<year>"), t),
                ]:
                    self.assertEqual(ask(ours, text), ask(theirs, text))
        self.assertRaises(IndexError, ours.sub, rb"\g<month>", b"")

    def test_each_flag(self):
        for flags, pattern, text, expected in [
            (rposix.I, "É+", "aéÉ", "éÉ"),
            (rposix.NOFLAG, "b.*", "a\nb\nc", "b\nc"),
            (rposix.S, "b.*", "a\nb\nc", "b\nc"),
            (rposix.NEWLINE, "^b.*$", "a\nb\nc", "b"),
            (re.IGNORECASE | re.MULTILINE, "^B$", "a\nb\nc", "b"),
            (rposix.EXTENDED, r"\w+", "-w1", "w1"),
            (rposix.BASIC, r"\(a\)\1+", "aa+", "aa+"),
            (rposix.SPENCER, r"\w+", "-w1", "w"),
            (rposix.SPENCER | rposix.BASIC, r"a\|b", "a|b", "a|b"),
            (rposix.LITERAL, "a.*", "aa.*", "a.*"),
            (rposix.INFERNO, "a{2}", "aa{2}", "a{2}"),
            (rposix.ED, r"^a\{2\}", "b\naa", "aa"),
            (rposix.PERL, r"\d+?", "d12", "1"),
            (rposix.ENHANCED, r"(?:\d|\d\d)x.*?y", "12xyy", "12xy"),
            (rposix.MINIMAL, "a.*b", "a-b-b", "a-b"),
        ]:
            self.assertEqual(rposix.search(pattern, text, flags)[0], expected, flags)
        for flags in [rposix.PERL | rposix.BASIC, re.VERBOSE, rposix.S | rposix.M, -1]:
            self.assertRaises(ValueError, rposix.compile, "a", flags)
        for flags in [rposix.PERL | rposix.ENHANCED, rposix.BASIC | rposix.MINIMAL]:
            self.assertRaises(ValueError, rposix.compile, "a", flags)

    def test_escape_in_each_notation(self):
        text = "".join(map(chr, range(128))) + "é😀"
        notations = ["EXTENDED", "BASIC", "SPENCER", "LITERAL", "INFERNO", "ED", "PERL"]
        notations += ["ENHANCED", "MINIMAL"]
        for flags in [rposix.RegexFlag[name] for name in notations]:
            for part in [text, text.encode(), *text]:
                self.assertTrue(
                    rposix.fullmatch(rposix.escape(part, flags), part, flags),
                    (flags, part),
                )
            self.assertIsNone(rposix.search(rposix.escape("a.", flags), "ab", flags))

    def test_match_and_pattern_objects(self):
        pattern = rposix.compile("((a)(b)?)(c)?", rposix.I)
        found = pattern.search("xa")
        self.assertEqual(found.group(0, 2, 3), ("a", "a", None))
        self.assertEqual(found.groups("-"), ("a", "a", "-", "-"))
        self.assertEqual((found.start(3), found.end(), found.lastindex), (-1, 2, 1))
        self.assertEqual((found.re, found.string, pattern.groups), (pattern, "xa", 4))
        self.assertEqual(found.expand(r"[\2\3]"), "[a]")
        self.assertEqual(repr(found), "<rposix.Match object; span=(1, 2), match='a'>")
        self.assertEqual(
            repr(pattern), "rposix.compile('((a)(b)?)(c)?', rposix.IGNORECASE)"
        )
        for group in [5, -1, "a", None, 2**70, 1.0]:
            self.assertRaises(IndexError, found.group, group)
        rposix.purge()
        self.assertEqual(
            {pickle.loads(pickle.dumps(pattern)), copy.deepcopy(pattern)}, {pattern}
        )
        self.assertNotEqual(pattern, pattern.pattern)
        self.assertIs(rposix.compile(pattern), pattern)
        self.assertIsNone(rposix.compile("").search("abc", 2, 1))


class Subjects(unittest.TestCase):
    def test_bytes_like(self):
        with mmap.mmap(-1, 4) as mapped:
            mapped.write(b"\xffab\0")
            for text in [
                mapped,
                bytearray(mapped),
                memoryview(b"xab"),
                array.array("H", b"xabx"),
            ]:
                self.assertEqual(
                    rposix.search(b"(a)b", text).group(0, 1), (b"ab", b"a")
                )
                self.assertEqual(rposix.sub(b"[^b]", bytearray(b""), text), b"b")
        self.assertTrue(rposix.fullmatch(b"", bytearray()))

    def test_wrong_types(self):
        strided = memoryview(b"abab")[::2]
        for pattern, text in [
            ("a", b"a"),
            (b"a", "a"),
            ("a", None),
            (b"a", strided),
            (1, "a"),
        ]:
            self.assertRaises(TypeError, rposix.search, pattern, text)
        self.assertRaises(TypeError, rposix.sub, "a", b"b", "a")
        self.assertRaises(TypeError, rposix.sub, "a", lambda found: 1, "a")

    def test_a_bytearray_may_change_but_not_move_during_iteration(self):
        text = bytearray(b"aaaa")
        matches = rposix.finditer(b"a", text)
        found = [next(matches), next(matches)]
        self.assertRaises(BufferError, text.clear)
        text[2:3] = b"b"
        self.assertEqual([found.start() for found in matches], [3])
        text.clear()
        self.assertEqual(found[1][0], b"")

    def test_a_string_that_reuses_an_address_gets_its_own_offsets(self):
        for accents in range(1, 200):
            text = "é" * accents + "x" + "a" * (1000 - accents)
            self.assertEqual(rposix.search("x", text).start(), accents)
            del text

    def test_going_through_a_long_string_is_linear(self):
        """Either loop would take hours if each step counted from the start."""
        text, word, pos = "été " * 500_000, rposix.compile("[^ ]+ "), 0
        self.assertEqual(sum(found.end() > 0 for found in word.finditer(text)), 500_000)
        missing = rposix.compile("[^ ]+!")
        while found := missing.match(text, pos) or word.match(text, pos):
            pos = found.end()
        self.assertEqual(pos, len(text))


class Errors(unittest.TestCase):
    def test_a_bad_pattern_has_a_position_in_characters(self):
        with self.assertRaises(rposix.error) as caught:
            rposix.compile("éé|*")
        self.assertEqual((caught.exception.pattern, caught.exception.pos), ("éé|*", 3))
        self.assertIn(
            "at position 3", str(pickle.loads(pickle.dumps(caught.exception)))
        )

    def test_an_exhausted_budget_is_not_no_match(self):
        pattern = rposix.compile(r"^(.*)(.*)(.*)(.*)(.*)\5\4\3\2\1$")
        text = "".join(chr(97 + (number).bit_count() % 2) for number in range(6001))
        self.assertRaises(rposix.Exhausted, pattern.search, "a" * 3000 + text)
        self.assertRaises(rposix.error, pattern.findall, "a" * 3000 + text)


class Interpreter(unittest.TestCase):
    def test_libcs_regcomp_is_not_replaced(self):
        module, libc = ctypes.CDLL(rposix._native.__file__), ctypes.CDLL("libc.so.6")
        addresses = {
            ctypes.cast(library.regcomp, ctypes.c_void_p).value
            for library in (module, libc)
        }
        self.assertEqual(len(addresses), 1)

    def test_another_thread_runs_during_a_long_search(self):
        """With so long a switch interval, it runs only if the lock is given up freely."""
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        pattern, text = rposix.compile("(a|b)*[cd]"), "ab" * 1_000_000
        for search in [pattern.search, pattern.findall]:
            gate, passed = threading.Event(), []
            thread = threading.Thread(
                target=lambda g=gate, p=passed: p.append(g.wait())
            )
            thread.start()
            gate.set()
            ran = any(search(text) or passed for _ in range(5000))
            thread.join()
            self.assertTrue(ran)
