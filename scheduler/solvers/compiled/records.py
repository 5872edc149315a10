"""Records: C structs declared as annotated classes, which Python and kernels read alike and pass by reference."""

from collections.abc import Iterator
from inspect import get_annotations
from operator import itemgetter
from typing import TYPE_CHECKING, Annotated, Any, Protocol, Self, TypeVar, get_args, get_origin, overload

import numpy as np
from numpy.typing import NDArray

from scheduler.model.limits import MAX_HORIZON, MAX_STREAMS, MAX_UNITS

# A record's arrays have the size of the largest case, so their strides are constants in compiled code.
STREAMS, UNITS, DAYS = MAX_STREAMS, MAX_UNITS, MAX_HORIZON + 1
TANKS = STREAMS * (UNITS + 1)
SLOTS = STREAMS + 1  # a unit's choices for a day; a choice's slot is the choice + 1, so that idling has slot 0

Ints = NDArray[np.int64]
Shorts = NDArray[np.int16]
Bytes = NDArray[np.int8]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
_FORMATS = {bool: "i8", int: "i8", float: "f8", np.uint64: "u8", Ints: "i8", Shorts: "i2", Bytes: "i1", Floats: "f8"}
T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

if TYPE_CHECKING:
    _Struct = object  # so that only the declared fields are known
else:
    _Struct = type("Struct", (np.void,), {"__setattr__": np.void.__setitem__})


class Record(_Struct):
    """A field is a number, another record, or an array with its shape: `feed: Annotated[Ints, UNITS, STREAMS]`."""

    _layout: np.dtype[Any]

    def __init_subclass__(cls) -> None:
        fields = []
        for name, hint in get_annotations(cls).items():
            kind, *shape = get_args(hint) if get_origin(hint) is Annotated else (hint,)
            fields.append((name, _FORMATS.get(kind) or kind._layout, tuple(shape)))
            setattr(cls, name, property(itemgetter(name)))
        cls._layout = np.dtype((cls, np.dtype(fields, align=True)))

    @classmethod
    def new(cls) -> Self:
        return cls.zeros(1)[0]

    def copy(self) -> Self:
        twin = self.zeros(1)
        twin[0] = self
        return twin[0]

    @classmethod
    def zeros(cls, *shape: int) -> Any:
        """An array of these records: a `Row`, a `Grid`, or a row of grids."""
        return np.zeros(shape, cls._layout)


class Row(Protocol[T]):
    def __getitem__(self, index: int) -> T: ...
    def __setitem__(self, index: int, value: T) -> None: ...


class Grid(Protocol[T]):
    def __getitem__(self, index: tuple[int, int]) -> T: ...
    def __setitem__(self, index: tuple[int, int], value: T) -> None: ...


class Table(Protocol[T_co]):
    """A row that Python also reads by column, as in `tanks["room"]`."""

    @overload
    def __getitem__(self, index: int | np.integer[Any]) -> T_co: ...
    @overload
    def __getitem__(self, index: str | slice | NDArray[Any]) -> NDArray[Any]: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[T_co]: ...
