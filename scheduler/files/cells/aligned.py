"""Fixed-width text, in which only spaces part the columns.

The columns are found from the heading line and the rows of the usual shape. A title or a footer that runs across them
does not disturb them, and is kept in whole phrases.
"""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

LONGEST_LINE = 10_000
_PHRASE = re.compile(r"[^ ]+(?: [^ ]+)*")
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
        words = _words(line, self.width, self.cuts)
        starts = [start for start, _ in self.extents]
        places = [self._column(word, starts) for word in words]
        cells: list[list[Word]] = [[] for _ in self.extents]
        phrase = 0
        for at in range(1, len(words) + 1):
            if at == len(words) or words[at].start - words[at - 1].end > 1:
                whole = not self._fits(words[phrase:at], places[phrase:at])
                for word, place in zip(words[phrase:at], places[phrase:at], strict=True):
                    cells[places[phrase] if whole else place].append(word)
                phrase = at
        return [_text(cell) for cell in cells]

    def _column(self, word: Word, starts: list[int]) -> int:
        """The first that it overlaps, or else the nearest."""
        at = max(0, bisect_right(starts, word.start) - 1)
        if word.start < self.extents[at][1] or at + 1 == len(starts):
            return at
        return at + (starts[at + 1] - word.end < word.start - self.extents[at][1])

    def _fits(self, words: list[Word], places: list[int]) -> bool:
        """Whether a phrase crosses from one column to the next only as a row would: at the edge of one."""
        return all(
            left.end <= self.extents[other][0]
            and (left.end == self.extents[one][1] or right.start == self.extents[other][0])
            for (left, one), (right, other) in pairwise(zip(words, places, strict=True))
            if one != other
        )


def find_columns(sample: list[str], is_heading: Callable[[str], bool]) -> Columns | None:
    """None unless the lines, none of which is empty, look like a table."""
    sizes = accumulate(len(line.split()) for line in sample)
    sample = [line for line, size in zip(sample, sizes, strict=True) if size <= _SAMPLE_WORDS]
    core = _core(sample, is_heading) if sample else []
    if len(core) < 2:
        return None
    found = [_lined_up(core, width, is_heading) for width in _WIDTHS[: 1 if "".join(core).isascii() else None]]
    best = max(found, key=lambda columns: _quality(columns, core))
    for gap in ("  +", " +"):
        headings = re.split(gap, core[0].strip())
        regular = all(len(re.split(gap, line.strip())) == len(headings) for line in core)
        ragged = Columns((), len, frozenset(), gap, sum(map(is_heading, headings)))
        if regular and _quality(ragged, core) > _quality(best, core) and (gap != " +" or ragged.headings > 1):
            best = ragged
    spaced = any("  " in line.strip() for line in core)
    return best if len(best.split(core[0])) > 1 and (spaced or best.headings > 1) else None


def _quality(columns: Columns, core: list[str]) -> tuple[int, int, int]:
    """Known headings, then few cells that hold a run of spaces, then cells that are under a heading."""
    head, *rows = map(columns.split, core)
    run_together = sum("  " in cell for row in (head, *rows) for cell in row)
    headed = sum(bool(name and cell) for row in rows for name, cell in zip(head, row, strict=False))
    return columns.headings, -run_together, headed


def _core(lines: list[str], is_heading: Callable[[str], bool]) -> list[str]:
    """The heading line, and the rows below it that keep to the columns of the usual rows."""
    phrases = [_PHRASE.findall(line) for line in lines]
    counts = Counter(len(found) for found in phrases if len(found) > 1)
    usual = max(counts, key=lambda count: (counts[count], count), default=1)
    known = [
        max(
            sum(map(is_heading, found[:100])), sum(map(is_heading, line.split()[:100])) * (len(found) > 1 or usual == 1)
        )
        for line, found in zip(lines[:_HEADING_LINES], phrases, strict=False)
    ]
    first = next(at for at, found in enumerate(phrases) if len(found) == usual)
    if max(known) > 1:
        top = known.index(max(known))
    else:  # the headings may be only a space apart
        above = lines[first - 1] if first else ""
        top = first - (bool(re.search(r"\d", lines[first])) and len(above.split()) >= usual and _like(lines, first))
    rows = [(line, len(found)) for line, found in zip(lines[top + 1 :], phrases[top + 1 :], strict=True)]
    shapes = Counter(count for line, count in rows if re.search(r"\d", line))
    usual = max(shapes, key=lambda count: (shapes[count], count), default=usual)
    core = [line for line, count in rows if count == usual and re.search(r"\d", line)]
    return [lines[top], *core]


def _like(lines: list[str], at: int) -> bool:
    """Whether a line has figures where the next has, and so is a row rather than the headings."""
    shapes = [[phrase[0].isdigit() for phrase in _PHRASE.findall(line)] for line in lines[at : at + 2]]
    return any(shapes[0]) and shapes[0] == shapes[-1]


def _words(line: str, width: Width, cuts: frozenset[int] = frozenset()) -> list[Word]:
    at: Sequence[int] = range(len(line) + 1) if line.isascii() else [0, *accumulate(map(width, line))]
    words = []
    for found in re.finditer(r"[^ ]+", line):
        start, end = found.span()
        for joint in re.finditer(r"(?<=\d)[^\W\d]", found[0]) if cuts else ():
            if at[cut := found.start() + joint.start()] in cuts:
                words.append(Word(at[start], at[cut], line[start:cut]))
                start = cut
        words.append(Word(at[start], at[end], line[start:end]))
    return words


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
    blocks = _gathered(blocks, lambda left, right: _one_phrase(left, right, len(core) - 1, is_heading))
    # A heading may stand to the left of its figures, or to the right of its names, without overlapping any.
    blocks = _gathered(blocks, lambda left, right: 0 not in right.words and not left.words.keys() & right.words.keys())
    blocks = _gathered(blocks, lambda left, right: 0 not in left.words and right.words.keys() == {0})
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


def _one_phrase(left: _Block, right: _Block, rows: int, is_heading: Callable[[str], bool]) -> bool:
    """Whether the gap between two blocks is only the space in "Bright stock", "Level 0" or "2 800"."""
    pairs = {
        number: (left.words[number][-1], words[0]) for number, words in right.words.items() if number in left.words
    }
    if not pairs or any(second.start - first.end != 1 for first, second in pairs.values()):
        return False
    if 0 not in pairs:
        return not (0 in left.words and 0 in right.words)
    first, second = _text(left.words[0][-4:]), _text(right.words[0])
    if len(pairs) == 1:
        return not (is_heading(first) and is_heading(second)) or is_heading(f"{first} {second}")
    if is_heading(f"{first} {second}") or (is_heading(first) and is_heading(second)):
        return is_heading(f"{first} {second}")
    thousands = (re.fullmatch(r"-?\d{1,3} \d{3}(?:[.,]\d+)?", f"{a.text} {b.text}") for n, (a, b) in pairs.items() if n)
    return len(pairs) - 1 < rows or all(thousands)
