"""The ZIP file that holds a workbook's parts."""

import io
import posixpath
import zipfile
from collections.abc import Container, Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from scheduler.files import limits
from scheduler.files.cells.allowance import UNPACKED, Allowance, OverLimitError
from scheduler.files.cells.markup import CHUNK_BYTES, elements


class Link(NamedTuple):
    kind: str
    """Such as "worksheet" or "styles"."""
    part: str


class Archive:
    """It unpacks no more than it declares. As in Excel, a part's name may have either slash and any letter case."""

    def __init__(self, data: bytes) -> None:
        self._file = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_plain(part.filename): part for part in self._file.infolist()}

    def __contains__(self, name: str) -> bool:
        return name in self._parts

    def size(self, name: str) -> int:
        return self._parts[name].file_size

    def chunks(self, name: str) -> Iterator[bytes]:
        part = self._parts[name]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("Spreadsheets use no other compression, and zipfile cannot bound the others.")
        with self._file.open(part) as file:
            while chunk := file.read(CHUNK_BYTES):
                yield chunk
                if file.tell() > limits.MAX_UNPACKED_BYTES:
                    raise OverLimitError(UNPACKED)

    def read(self, name: str) -> bytes:
        if self.size(name) > limits.MAX_UNPACKED_BYTES:
            raise OverLimitError(UNPACKED)
        whole = io.BytesIO()
        whole.writelines(self.chunks(name))
        return whole.getvalue()

    def elements(self, name: str, whole: Container[str], allowance: Allowance) -> Iterator[Element]:
        return elements(self.chunks(name), whole, allowance)

    def links(self, name: str, allowance: Allowance) -> dict[str, Link]:
        """The parts that this one refers to, by their ids. The archive's own name is empty."""
        folder, file = posixpath.split(name)
        listing, links = posixpath.join(folder, "_rels", f"{file}.rels"), {}
        for entry in self.elements(listing, (), allowance) if listing in self else ():
            if entry.tag == "Relationship" and entry.get("TargetMode") != "External":
                target = entry.attrib["Target"].replace("\\", "/")
                part = _plain(posixpath.join(folder, target))
                part = _plain(target) if part not in self and _plain(target) in self else part
                links[entry.attrib["Id"]] = Link(entry.attrib["Type"].rpartition("/")[2], part)
        return links

    def main_part(self, allowance: Allowance) -> str | None:
        named = [link.part for link in self.links("", allowance).values() if link.kind == "officeDocument"]
        return next((part for part in (*named, "xl/workbook.xml", "xl/workbook.bin") if part in self), None)


def _plain(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()
