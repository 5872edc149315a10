"""The styles of an OpenDocument spreadsheet."""

from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from scheduler.files.cells.styles import Font, Style, unit_of

_NUMBER_STYLES = ("number-style", "currency-style")
WHOLE = ("style", *_NUMBER_STYLES)
_DEEPEST = 20


class Styles:
    def __init__(self, found: Iterable[Element]) -> None:
        self._named: dict[str, Element] = {}
        self._known: dict[str, tuple[Style, Font, bool]] = {}
        for element in found:
            if element.tag in WHOLE:
                self._named[element.get("name", "")] = element
                self._named.setdefault(element.get("display-name", ""), element)
        self._named.pop("", None)

    def style(self, name: str) -> Style:
        return self._look_up(name)[0]

    def font(self, name: str) -> Font:
        return self._look_up(name)[1]

    def may_strike(self, name: str) -> bool:
        """Whether one of the style's own conditions would strike a cell through."""
        return self._look_up(name)[2]

    def hides_sheet(self, name: str) -> bool:
        return self._setting(name, "table-properties", "display") == "false"

    def _look_up(self, name: str) -> tuple[Style, Font, bool]:
        if name not in self._known:
            font = self._font(name)
            applied = (rule.get("apply-style-name", "") for rule in self._named.get(name, ()) if rule.tag == "map")
            unit = self._unit(self._setting(name, ".", "data-style-name"))
            self._known[name] = Style("number", unit, font.struck), font, any(self._font(n).struck for n in applied)
        return self._known[name]

    def _font(self, name: str) -> Font:
        lines = {self._setting(name, "text-properties", f"text-line-through-{key}") for key in ("style", "type")}
        position = self._setting(name, "text-properties", "text-position")
        return Font("none" not in lines and any(lines), position.startswith(("super", *"123456789")))

    def _unit(self, name: str) -> str:
        """A format with several sections names the one for positive numbers first."""
        element = self._named.get(name)
        if element is not None and (section := element.find("map")) is not None:
            element = self._named.get(section.get("apply-style-name", ""))
        if element is None or element.tag not in _NUMBER_STYLES:
            return ""
        added = "".join(part.text or "" for part in element[:_DEEPEST] if part.tag in ("text", "currency-symbol"))
        return unit_of(added[:255], scaled=any(part.get("display-factor", "1") != "1" for part in element[:_DEEPEST]))

    def _setting(self, name: str, group: str, key: str) -> str:
        groups = (part for style in self._line(name) for part in (style, *style[:_DEEPEST]) if group in (".", part.tag))
        return next((part.attrib[key] for part in groups if key in part.attrib), "")

    def _line(self, name: str) -> Iterator[Element]:
        """A style, and those that it inherits from."""
        for _ in range(_DEEPEST):
            if (element := self._named.get(name)) is None:
                return
            yield element
            name = element.get("parent-style-name", "")
