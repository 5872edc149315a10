"""Finds installed fonts for names that Matplotlib's own font cannot write, such as Chinese ones."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from threading import RLock

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from scheduler.charts.labels import own_text
from scheduler.model.case import Case

MATPLOTLIB = RLock()
"""Held while Matplotlib is in use: its settings and its font list belong to the whole process."""

MAIN_FONT = "DejaVu Sans"
_PLACEHOLDERS = "Last Resort High-Efficiency"  # comes with Matplotlib, and draws a box for any character
_PREFERRED = ("Noto Sans CJK SC", "Source Han Sans SC", "Microsoft YaHei", "PingFang SC", "Hiragino Sans GB")


@dataclass(frozen=True)
class Fonts:
    fallbacks: tuple[str, ...]
    missing: str
    """The characters that no installed font has."""

    @property
    def families(self) -> list[str]:
        return [MAIN_FONT, *self.fallbacks, *([_PLACEHOLDERS] if self.missing else []), "sans-serif"]


def fonts_for(case: Case) -> Fonts:
    """The fonts that between them write every name in a case."""
    with MATPLOTLIB:
        return _cover(frozenset(c for c in own_text(case) if not c.isascii() and c.isprintable()))


def missing_glyph_notice(case: Case) -> str | None:
    """What to tell the user if PNG and PDF files of this case would show boxes in place of characters."""
    missing = fonts_for(case).missing
    if not missing:
        return None
    listed = ", ".join(f"{c} (U+{ord(c):04X})" for c in missing[:3])
    listed += f" and {len(missing) - 3} more" if len(missing) > 3 else ""
    return (
        f"No font on this machine has {listed}, so PNG and PDF show boxes. "
        "Install one, such as a Noto font, and restart Blockout; or use SVG or HTML."
    )


@lru_cache(maxsize=64)
def _cover(characters: frozenset[str]) -> Fonts:
    wanted, fallbacks = set(characters), []
    for family in _candidates() if characters else ():
        if not wanted:
            break
        if found := _written_by(family, wanted):
            wanted -= found
            if family != MAIN_FONT:
                fallbacks.append(family)
    return Fonts(tuple(fallbacks), "".join(sorted(wanted)))


@lru_cache(maxsize=1)
def _candidates() -> tuple[str, ...]:
    """Every upright, regular family on the machine, the likeliest first."""
    manager = font_manager.fontManager
    # Matplotlib keeps its list on disk for good, so it does not know of a font installed after its first use.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    names = {font.name for font in manager.ttflist if font.style == "normal" and font.weight in (400, "normal")}
    # The cm and STIX fonts are Matplotlib's for formulas, and put other shapes at some characters' places.
    usable = (name for name in names if not name.replace(" ", "").startswith((".", "LastResort", "cm", "STIX")))
    return tuple(sorted(usable, key=lambda name: (name != MAIN_FONT, name not in _PREFERRED, "Sans" not in name, name)))


def _written_by(family: str, characters: set[str]) -> set[str]:
    try:
        path = font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
        font = FT2Font(path.path, face_index=path.face_index)
    except (OSError, RuntimeError, ValueError):
        return set()
    return {c for c in characters if font.get_char_index(ord(c))}
