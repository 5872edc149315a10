"""One colour for each stream, the same in every chart, page and file, and the inks of the light and dark themes."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import cycle

from scheduler.model.case import Case

# The first five are Okabe and Ito's. The rest were searched for to lie far from all others under normal vision and the
# three dichromacies, and to show on both white and near-black. Red comes last, because warnings are red.
STREAM_COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#823264",
    "#BE5A0A",
    "#9682FA",
    "#96D296",
    "#50501E",
    "#D2BE64",
    "#DC3250",
)


@dataclass(frozen=True)
class Theme:
    """The colours that belong to no stream."""

    background: str
    panel: str
    grid: str
    ink: str
    muted: str
    quiet: str
    """The fill of what is not a run: idle days and shutdowns."""
    alert: str
    strong: str
    """What stands out without being a loss: a tank near a limit."""


LIGHT = Theme("#FFFFFF", "#F7F7F6", "#E6E6E4", "#222222", "#646464", "#DEDEDC", "#C81E1E", "#3C3C3C")
DARK = Theme("#161614", "#1F1F1D", "#31312F", "#EEEEEC", "#A8A8A6", "#454543", "#FF6B6B", "#E2E2E0")


def theme(dark: bool) -> Theme:
    return DARK if dark else LIGHT


def stream_colours(case: Case, *others: Case) -> dict[str, str]:
    """Each stream's colour as #RRGGBB. It follows the stream's place in the case, so it survives a rename.

    Streams that only `others` have take the colours that are left.
    """
    names = dict.fromkeys(name for each in (case, *others) for name in each.stream_names)
    return dict(zip(names, cycle(STREAM_COLOURS)))


def text_colour(fill: str) -> str:
    """Black or white, whichever reads better on a #RRGGBB fill."""
    return "#000000" if luminance(fill) > 0.179 else "#FFFFFF"


@lru_cache(maxsize=1024)
def tint(colour: str, ground: str, strength: float) -> str:
    """A colour laid thinly over a ground, both as #RRGGBB."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(ground[1:]), strict=True)
    return "#" + bytes(round(under + (over - under) * strength) for over, under in pairs).hex().upper()


def luminance(colour: str) -> float:
    """Relative luminance as WCAG defines it, from 0 to 1."""
    channels = (value / 255 for value in bytes.fromhex(colour[1:]))
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
