"""The container of Office's older files, [MS-CFB]. xlrd's own reader never ends if a chain of sectors is a loop."""

from collections.abc import Sequence
from struct import iter_unpack, unpack_from

SIGNATURE = b"\xd0\xcf\x11\xe0"
_END = 0xFFFFFFFA  # this and all above it are marks, not sectors
_HEADER_BYTES, _ENTRY_BYTES, _SMALL_SECTOR, _SMALL_STREAM = 512, 128, 64, 4096


class CompoundFile:
    def __init__(self, data: bytes) -> None:
        self._size = {9: 512, 12: 4096}[data[30]]
        self._data = memoryview(data)[self._size :]
        count, directory, _, _, self._small_table, _, more = unpack_from("<7I", data, 44)
        tables, most = _numbers(data[76:_HEADER_BYTES]), len(data) // self._size**2 * 4 + 8
        while more < _END and len(tables) < min(count, most):
            *listed, more = _numbers(self._sector(more))
            tables += listed or [_END]
        self._next = _numbers(b"".join(self._sector(number) for number in tables[: min(count, most)] if number < _END))
        self._entries = _chain(self._data, self._size, self._next, directory)
        self.streams = self._top_level()
        """Where each stream's entry is, by its name in lower case."""

    def read(self, name: str) -> bytes:
        first, size = unpack_from("<II", self._entries, self.streams[name] + 116)
        if size >= _SMALL_STREAM:
            return _chain(self._data, self._size, self._next, first)[:size]
        store = _chain(self._data, self._size, self._next, unpack_from("<I", self._entries, 116)[0])
        following = _numbers(_chain(self._data, self._size, self._next, self._small_table))
        return _chain(memoryview(store), _SMALL_SECTOR, following, first)[:size]

    def _sector(self, number: int) -> bytes:
        return bytes(self._data[number * self._size : (number + 1) * self._size])

    def _top_level(self) -> dict[str, int]:
        """A workbook that is embedded in another file lies deeper."""
        found, seen, waiting = {}, set(), [unpack_from("<I", self._entries, 76)[0]]
        while waiting:
            if (number := waiting.pop()) < _END and number not in seen:
                seen.add(number)
                at = number * _ENTRY_BYTES
                found[self._entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower()] = at
                waiting += unpack_from("<II", self._entries, at + 68)
        return found


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", data)]


def _chain(data: memoryview, size: int, following: Sequence[int], number: int) -> bytes:
    sectors: dict[int, memoryview] = {}
    while number < _END:
        if number in sectors or number * size >= len(data):
            raise ValueError("The chain of sectors is broken.")
        sectors[number] = data[number * size : (number + 1) * size]
        number = following[number]
    return b"".join(sectors.values())
