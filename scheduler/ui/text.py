"""Users' names as the dashboard shows them."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes links, emoji, icons and arrows of some text even after escapes are read. A word joiner, which has no
# width, breaks up what it looks for.
_AFTER_ESCAPES = re.compile(r"(?<=:)(?=[\w/+-]+[:/])|(?<=www)(?=\.)|(?<=\w)(?=@)|(?<=[<>~-])(?=[=>-])", re.IGNORECASE)


def md(text: object) -> str:
    """Text that stays text wherever Streamlit reads Markdown: in alerts, captions, labels, toasts and tooltips."""
    line = _AFTER_ESCAPES.sub("\u2060", " ".join(str(text).splitlines()).strip())
    return _PUNCTUATION.sub(r"\\\g<0>", line)
