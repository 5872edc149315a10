"""XML as a stream of small elements, within an allowance.

Names lose their prefixes, so that strict and ordinary workbooks read alike and a fragment can be read by itself.
"""

import re
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from scheduler.files.cells.allowance import Allowance
from scheduler.files.cells.decoding import as_declared, decode_table, opening_text

CHUNK_BYTES = 16_384
_STEP_BYTES = 100
_DEEPEST, _LONGEST, _MOST_WITHIN = 100, 2**21, 50_000  # of an element: its depth, its bytes and its descendants


def elements(chunks: Iterable[bytes], whole: Container[str], allowance: Allowance) -> Iterator[Element]:
    """Those named in `whole` come with their contents. Any other comes bare as it opens, and as "/name" as it ends."""
    found: list[Element] = []
    builder: TreeBuilder | None = None
    depth = top = within = begun = fed = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal builder, depth, top, within, begun
        depth += 1
        name = _local(name)
        if attributes and ":" in "".join(attributes):
            attributes = {_local(key): value for key, value in attributes.items()}
        if builder is None and name in whole:
            builder, top, within, begun = TreeBuilder(), depth, 0, fed
            parser.CharacterDataHandler = builder.data
        if builder is None:
            found.append(Element(name, attributes))
        else:
            builder.start(name, attributes)
            within += 1
        if depth > _DEEPEST or within > _MOST_WITHIN:
            raise ValueError("No spreadsheet has such an element.")

    def end(name: str) -> None:
        nonlocal builder, depth
        if builder is None:
            found.append(Element(f"/{_local(name)}"))
        else:
            element = builder.end(_local(name))
            if depth == top:
                found.append(element)
                builder = parser.CharacterDataHandler = None
        depth -= 1

    def refuse(*_: object) -> None:
        raise ValueError("A spreadsheet declares no entities.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, refuse
    for chunk in chunks:
        allowance.spend(max(chunk.count(b"<"), chunk.count(b"=") // 2, len(chunk) // _STEP_BYTES))
        parser.Parse(chunk if fed else chunk.lstrip(b" \r\n\t"))
        fed += len(chunk)
        if fed - (parser.CurrentByteIndex if builder is None else begun) > _LONGEST:
            raise ValueError("No spreadsheet has such an element.")
        yield from found
        found.clear()
    parser.Parse(b"", True)
    yield from found


def as_utf8(data: bytes, file_name: str, root: bytes) -> bytes:
    """A file that is all XML, in whatever encoding it declares, without that declaration."""
    declared = re.match(r"""<\?xml[^>]*encoding=["']([\w-]+)""", opening_text(data))
    text = decode_table(as_declared(data, declared and declared[1]), file_name, ())
    xml = re.sub(r"\A\s*<\?xml\s[^>]*>", "", text).encode(errors="replace")
    if not re.search(rb"</(?:\w{1,20}+:)?%b\s*>" % root, xml[-10_000:]):
        raise ValueError("The file ends too soon.")
    return xml


def pieces(xml: bytes, part: slice) -> Iterator[bytes]:
    return (xml[at : min(at + CHUNK_BYTES, part.stop)] for at in range(part.start, part.stop, CHUNK_BYTES))


def fragments(xml: bytes, name: bytes, allowance: Allowance) -> Iterator[slice]:
    """Where each outermost element of this name lies. Finding them is far quicker than parsing what they hold."""
    depth = start = 0
    for tag in re.finditer(rb"<(/?)(?:\w{1,20}+:)?%b(?:\s[^<>]*+|/)?>" % name, xml):
        allowance.spend(1)
        start = start if depth else tag.start()
        depth += -1 if tag[1] else not tag[0].endswith(b"/>")
        if not depth:
            yield slice(start, tag.end())
    if depth:
        raise ValueError("The file ends too soon.")


def is_on(value: str | None) -> bool:
    return value is not None and value.lower() in ("1", "true", "on")


def is_hidden(flag: str | None, size: str | None) -> bool:
    """Of a row or a column."""
    return is_on(flag) or (size is not None and number_or_text(size) == 0)


def number_or_text(text: str) -> float | str:
    """Some writers put text where a number belongs."""
    try:
        return float(text)
    except ValueError:
        return text


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition(":")[2]
