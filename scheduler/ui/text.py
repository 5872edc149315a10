"""Costs and users' names as the dashboard shows them."""

import re

from scheduler.model.plan import COST_KINDS, Cost

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes links, emoji, icons and arrows of some text even after escapes are read. A word joiner, which has no
# width, breaks up what it looks for.
_AFTER_ESCAPES = re.compile(r"(?<=:)(?=[\w/+-]+[:/])|(?<=www)(?=\.)|(?<=\w)(?=@)|(?<=[<>~-])(?=[=>-])", re.IGNORECASE)


def md(text: object) -> str:
    """Text that stays text wherever Streamlit reads Markdown: in alerts, captions, labels, toasts and tooltips."""
    line = _AFTER_ESCAPES.sub("\u2060", " ".join(str(text).splitlines()).strip())
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def money(amount: float) -> str:
    """A cost in whole units, or to two places when it is small enough for those to matter."""
    cents = round(amount, 2) + 0.0
    return f"{cents:,.0f}" if abs(cents) >= 100 or cents.is_integer() else f"{cents:,.2f}"


def signed(amount: float) -> str:
    """A change of cost, with its sign unless it rounds to nothing."""
    size = money(abs(amount))
    return size if size == "0" else ("+" if amount > 0 else "−") + size


def by_kind(cost: Cost) -> str:
    """Such as "shortfall 500, changeover 50"."""
    return ", ".join(f"{kind} {money(part)}" for kind in COST_KINDS if (part := getattr(cost, kind)))
