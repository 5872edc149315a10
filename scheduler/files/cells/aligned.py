"""Fixed-width text, in which only spaces part the columns.

The columns are found from the heading line and the rows of the usual shape. A title or a footer that runs across them
does not disturb them, and is kept in whole phrases.
"""

import math
import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

LONGEST_LINE = 10_000
_PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")
_THOUSANDS = re.compile(r"-?\d{1,3} \d{3}(?:[.,]\d+)?")
_TWO_FIGURES = re.compile(r"\d \d(?!\d?:)")
_HEADING_LINES, _SAMPLE_WORDS = 50, 10_000
Width = Callable[[str], int]
Extent = tuple[int, int]


class Word(NamedTuple):
    start: int
    end: int
    text: str


@lru_cache(maxsize=4096)
def _on_screen(character: str) -> int:
    return 0 if unicodedata.combining(character) else 1 + (unicodedata.east_asian_width(character) in "WF")


# A writer pads to the width on screen, to a number of characters, or to a number of bytes.
_WIDTHS: tuple[Width, ...] = (_on_screen, len, lambda character: len(character.encode(errors="replace")))


@dataclass(frozen=True)
class Columns:
    extents: Sequence[Extent]
    """Empty if the columns are parted by runs of spaces, but do not line up."""
    width: Width
    cuts: frozenset[int]
    """Where a text may start hard against the figure before it."""
    gap: str
    headings: int

    def split(self, line: str) -> list[str]:
        if not self.extents:
            return re.split(self.gap, line.strip())
        cells: list[list[Word]] = [[] for _ in self.extents]
        for place, word in self._placed(line):
            cells[place].append(word)
        return [_text(cell) for cell in cells]

    def holds(self, line: str) -> bool:
        """Whether a line has several cells, none of which reaches into another's column."""
        placed, last = list(self._placed(line)), len(self.extents) - 1
        return len({place for place, _ in placed}) > 1 and all(
            (place == 0 or self.extents[place - 1][1] <= word.start)
            and (place == last or word.end <= self.extents[place + 1][0])
            for place, word in placed
        )

    def _placed(self, line: str) -> Iterator[tuple[int, Word]]:
        for phrase in _phrases(_words(line, self.width, self.cuts)):
            places = [self._column(word, opens=word is phrase[0]) for word in phrase]
            places = list(accumulate(places, max))
            fits = self._fits(phrase, places)
            yield from ((place if fits else places[0], word) for place, word in zip(places, phrase, strict=True))

    def _column(self, word: Word, *, opens: bool) -> int:
        """The first that it overlaps. Between two it is in the first, unless it opens a text nearer the second."""
        at = max(0, bisect_right(self.extents, (word.start, math.inf)) - 1)
        if word.start < self.extents[at][1] or at + 1 == len(self.extents):
            return at
        ahead, behind = self.extents[at + 1][0] - word.end, word.start - self.extents[at][1]
        return at + (ahead < 0 or (opens and not word.text[0].isdigit() and ahead < behind))

    def _fits(self, words: list[Word], places: list[int]) -> bool:
        """Whether a phrase crosses from one column to the next only as a row would: at the edge of one."""
        return all(
            left.end <= self.extents[other][0]
            and (
                left.end == self.extents[one][1]
                or right.start == self.extents[other][0]
                or right.end == self.extents[other][1]
            )
            for (left, one), (right, other) in pairwise(zip(words, places, strict=True))
            if one != other
        )


def find_columns(sample: list[str], is_heading: Callable[[str], bool]) -> Columns | None:
    """None unless the lines, none of which is empty, look like a table."""
    sizes = accumulate(len(line.split()) for line in sample)
    sample = [line for line, size in zip(sample, sizes, strict=True) if size <= _SAMPLE_WORDS]
    top = _heading_line(sample, is_heading) if sample else 0
    rows = [line for line in sample[top + 1 :] if re.search(r"\d", line)] or sample[top + 1 :]
    if not rows:
        return None
    core, found = [sample[top], *_usual(rows)], []
    for width in _WIDTHS[: 1 if "".join(sample).isascii() else None]:
        first, usual = _lined_up(core, width, is_heading), set(core)
        others = [row for row in rows if row not in usual and first.holds(row)]
        found.append(_lined_up(core + others, width, is_heading) if others else first)
    best = max(found, key=lambda columns: _quality(columns, [sample[top], *rows]))
    spaced = any("  " in line.strip() for line in core)
    gap = "  +" if spaced else " "
    headings = re.split(gap, core[0].strip())
    if all(len(re.split(gap, line.strip())) == len(headings) for line in core):
        ragged = Columns((), len, frozenset(), gap, sum(map(is_heading, headings)))
        best = max(best, ragged, key=lambda columns: _quality(columns, [sample[top], *rows])[:2])
    filled = [sum(map(bool, best.split(line))) > 1 for line in core]
    return best if filled[0] and 2 * sum(filled[1:]) >= len(filled) - 1 and (spaced or best.headings > 1) else None


def _quality(columns: Columns, core: list[str]) -> tuple[int, int, int]:
    """Known headings, then few cells that hold a run of spaces, then cells that are under a heading."""
    head, *rows = map(columns.split, core)
    run_together = sum("  " in cell for row in (head, *rows) for cell in row)
    headed = sum(bool(name and cell) for row in rows for name, cell in zip(head, row, strict=False))
    return columns.headings, -run_together, headed


def _heading_line(lines: list[str], is_heading: Callable[[str], bool]) -> int:
    """The one with most known headings, or else the one above the first two rows of figures."""
    phrases = [_PHRASE.findall(line)[:100] for line in lines[:_HEADING_LINES]]
    known = [sum(map(is_heading, found)) for found in phrases]
    if max(known) < 2:  # they may be only a space apart
        known = [sum(map(is_heading, line.split()[:100])) for line in lines[:_HEADING_LINES]]
    if max(known) > 1:
        return max(range(len(known)), key=lambda at: (known[at], len(phrases[at]) > 1))
    figures = [len(found) > 1 and any(phrase[0].isdigit() for phrase in found) for found in phrases]
    first = next((at for at in range(len(figures)) if all(figures[at : at + 2])), 0)
    return first - (first > 0 and len(lines[first - 1].split()) >= max(2, len(phrases[first]) - 1))


def _usual(rows: list[str]) -> list[str]:
    """Those with the commonest number of phrases."""
    counts = [len(_PHRASE.findall(row)) for row in rows]
    usual = max(Counter(counts).items(), key=lambda item: item[::-1])[0]
    return [row for row, count in zip(rows, counts, strict=True) if count == usual]


def _words(line: str, width: Width, cuts: frozenset[int] = frozenset()) -> list[Word]:
    at: Sequence[int] = range(len(line) + 1) if line.isascii() else [0, *accumulate(map(width, line))]
    words = []
    for found in re.finditer(r"[^ ]+", line):
        start, end = found.span()
        for joint in re.finditer(r"(?<=\d)(?:[^\W\d]|#)", found[0]) if cuts else ():
            if at[cut := found.start() + joint.start()] in cuts:
                words.append(Word(at[start], at[cut], line[start:cut]))
                start = cut
        words.append(Word(at[start], at[end], line[start:end]))
    return words


def _phrases(words: list[Word]) -> list[list[Word]]:
    phrases: list[list[Word]] = []
    for word in words:
        if not phrases or word.start - phrases[-1][-1].end > 1:
            phrases.append([])
        phrases[-1].append(word)
    return phrases


def _text(words: Sequence[Word]) -> str:
    """Two figures that share a cell must not read as one with a space between its thousands."""
    text = words[0].text if words else ""
    for left, right in pairwise(words):
        apart = right.start - left.end
        text += "  ;  " if apart > 1 and left.text[-1].isdigit() and right.text[0].isdigit() else " " * min(apart, 2)
        text += right.text
    return text


def _lined_up(core: list[str], width: Width, is_heading: Callable[[str], bool]) -> Columns:
    starts = {word.start for word in _words(core[0], width)}
    # A heading that starts where a code happens to have a letter after a digit must not cut it.
    plain = [_words(line, width) for line in core[1:]]
    cut = [_words(line, width, frozenset(starts)) for line in core[1:]]
    crossed = {at for row in cut for word in row for at in range(word.start + 1, word.end) if at in starts}
    cuts = frozenset(starts - crossed) if cut != plain else frozenset[int]()
    lines = [_words(line, width, cuts) for line in core]
    blocks: list[_Block] = []
    for word, number in sorted((word, number) for number, line in enumerate(lines) for word in line):
        if not blocks or word.start >= blocks[-1].end:
            blocks.append(_Block(word.start, word.end, {}))
        blocks[-1].end = max(blocks[-1].end, word.end)
        blocks[-1].words.setdefault(number, []).append(word)
    # A heading may stand to the left of its figures, or to the right of its names, without overlapping any.
    rules: list[Callable[[_Block, _Block], bool]] = [
        lambda left, right: _is_start(left) and _one_phrase(left, right, is_heading),
        lambda left, right: left.words.keys() == {0} and 0 not in right.words,
        lambda left, right: _one_phrase(left, right, is_heading),
        lambda left, right: 0 not in right.words and _apart(left, right),
        lambda left, right: 0 not in left.words and right.words.keys() == {0},
    ]
    for belong in rules:
        blocks = _gathered(blocks, belong)
    headings = sum(is_heading(_text(block.words[0])) for block in blocks if 0 in block.words)
    return Columns([(block.start, block.end) for block in blocks], width, cuts, "", headings)


@dataclass
class _Block:
    """A stretch of the lines that no word crosses into. Its words are by line, and line 0 has the headings."""

    start: int
    end: int
    words: dict[int, list[Word]]


def _gathered(blocks: list[_Block], belong: Callable[[_Block, _Block], bool]) -> list[_Block]:
    kept = blocks[:1]
    for block in blocks[1:]:
        if belong(kept[-1], block):
            kept[-1].end = block.end
            for number, words in block.words.items():
                kept[-1].words.setdefault(number, []).extend(words)
        else:
            kept.append(block)
    return kept


def _is_start(block: _Block) -> bool:
    """Whether it has no heading, and could be the start of "5 Mar 2027" or "2 800"."""
    return 0 not in block.words and all(re.fullmatch(r"-?\d{1,3}", words[0].text) for words in block.words.values())


def _apart(left: _Block, right: _Block) -> bool:
    return not left.words.keys() & right.words.keys()


def _one_phrase(left: _Block, right: _Block, is_heading: Callable[[str], bool]) -> bool:
    """Whether the gap between two blocks is only the space in "Bright stock", "Level 0" or "2 800"."""
    pairs = {line: (left.words[line][-1], words[0]) for line, words in right.words.items() if line in left.words}
    close = {line: f"{one.text} {other.text}" for line, (one, other) in pairs.items() if other.start - one.end == 1}
    joints = [joint for line, joint in close.items() if line]
    if (0 not in left.words or 0 not in right.words) and any(map(_THOUSANDS.fullmatch, joints)):
        return True  # whatever the other lines hold, since 2 800 must never be read as 800
    if not pairs or len(close) < len(pairs):
        return False
    thousands = bool(joints) and all(map(_THOUSANDS.fullmatch, joints))
    if not thousands and any(map(_TWO_FIGURES.search, joints)):
        return False
    if 0 not in pairs:
        return 0 not in left.words or 0 not in right.words
    first, second = _text(left.words[0][-4:]), _text(right.words[0])
    if is_heading(f"{first} {second}"):
        return True
    if is_heading(first) and is_heading(second):
        return False
    # A second word never comes without a first, and a column of second words has gaps.
    if thousands or not joints:
        return thousands or len(right.words) == 1 or len(left.words) == 1
    return len(right.words) == len(pairs) < len(left.words) and not is_heading(first)
