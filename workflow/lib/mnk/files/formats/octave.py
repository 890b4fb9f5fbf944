"""Octave's text files, which its `save` writes by default.

Each variable has the lines `# name:` and `# type:`, further lines of that form for its size, and
then its values. The variables inside a struct or a cell array follow it in the same form.
"""

import math
import re
from collections.abc import Iterator
from contextlib import ExitStack

import numpy as np

from mnk.files.formats.variable import (
    CELLS,
    EMPTY,
    LOGICAL,
    SPARSE,
    STRUCTS,
    TEXT,
    Entry,
    Source,
    Unread,
    container,
    content_of,
    held,
    last_saved,
    open_stream,
)

_START = re.compile(rb"[#%] name: *(.*?)\s*\n[#%] type: *(?:global )?(.*?) *\r?\n")
_KEY = re.compile(rb"(?m)^[#%] (\w+): *(\d+) *\r?\n")
_DIMENSIONS = re.compile(rb"(?m)^[#%] ndims: *\d+\s*\n(.*)\n")
_COMMENT = re.compile(rb"(?m)^[#%].*")
_NUMERIC = re.compile(r"(float |u?int\d+ )?(complex )?(matrix|scalar)")
_PUNCTUATION = bytes.maketrans(b"(,)", b"   ")


def is_octave_text(start: bytes) -> bool:
    """A log's own comments may give a name and a type too, so those two are not enough."""
    first = _START.search(start)
    if not first or _COMMENT.sub(b"", start[: first.start()]).strip():
        return False
    size = _KEY.match(start, first.end())
    has_size = size is not None and size[1] in (b"rows", b"ndims", b"nnz", b"elements")
    return has_size or b"Created by Octave" in start or first[2].endswith((b"scalar", b"_range"))


def is_numeric(octave_type: str) -> bool:
    return bool(_NUMERIC.fullmatch(octave_type))


def unread_type(name: str, octave_type: str, contents: Iterator[Entry]) -> Unread:
    """Octave's HDF5 files name their types in the same words."""
    if octave_type in ("cell", "struct"):
        return container(name, CELLS if octave_type == "cell" else STRUCTS, contents)
    if octave_type.startswith("sparse"):
        return Unread(name, SPARSE, could_be_data=True)
    harmless = {
        "null_": EMPTY,
        "string": TEXT,
        "bool": LOGICAL,
        "range": "a range",
        "function": "a function",
        "diagonal": "a diagonal matrix",
    }
    for word, what in harmless.items():
        if word in octave_type:
            return Unread(name, what)
    return Unread(name, f"of Octave's type {octave_type}", could_be_data=True)


def _sizes(body: bytes) -> dict[bytes, int]:
    return {key: int(value) for key, value in _KEY.findall(body[:1000])}


def _shape(body: bytes) -> tuple[int, ...]:
    if dimensions := _DIMENSIONS.match(body):
        return tuple(map(int, dimensions[1].split()))
    sizes = _sizes(body)
    return sizes.get(b"rows", 1), sizes.get(b"columns", 1)


def _array(name: str, body: bytes, is_complex: bool) -> np.ndarray:
    """With `ndims`, the first index runs fastest. With `rows` and `columns`, a line is a row."""
    shape, dimensions = _shape(body), _DIMENSIONS.match(body)
    numbers = _COMMENT.sub(b"", body[dimensions.end() :] if dimensions else body)
    numbers = numbers.translate(_PUNCTUATION).replace(b"NA", b"NaN").strip()
    values = np.fromstring(numbers, sep=" ") if numbers else np.empty(0)
    if len(values) != (expected := math.prod(shape) * (2 if is_complex else 1)):
        raise ValueError(f"{name} has {len(values):,} of its {expected:,} numbers")
    values = values.view(complex) if is_complex else values
    return values.reshape(shape, order="F" if dimensions else "C")


class _Reader:
    def __init__(self, content: bytes) -> None:
        self._content = content
        self.next = _START.search(content)

    def _end_of_text(self, place: int) -> int:
        """A string is skipped by its length, since it may hold anything."""
        if dimensions := _DIMENSIONS.match(self._content, place):
            return dimensions.end() + math.prod(map(int, dimensions[1].split()))
        while key := _KEY.match(self._content, place):
            place = key.end() + (int(key[2]) + 1 if key[1] == b"length" else 0)
        return place

    def variable(self, prefix: str) -> list[Entry]:
        """The next variable, or its fields if it is a single struct."""
        if (start := self.next) is None:
            raise ValueError(f"it ends inside {prefix.rstrip('.')}")
        name, octave_type = prefix + start[1].decode(), start[2].decode()
        place = self._end_of_text(start.end()) if "string" in octave_type else start.end()
        self.next = _START.search(self._content, place)
        body = self._content[place : self.next.start() if self.next else None]
        if is_numeric(octave_type):
            return [held(name, _array(name, body, "complex" in octave_type), from_matlab=True)]
        count = math.prod(_shape(body)) if octave_type == "cell" else _sizes(body).get(b"length", 0)
        inside = [entry for _ in range(count) for entry in self.variable(f"{name}.")]
        if octave_type == "scalar struct":
            return inside
        return [unread_type(name, octave_type, iter(inside))]


def load_octave(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Entry]:
    with open_stream(source) as stream:
        reader = _Reader(content_of(stream))
    saved = []
    while reader.next:
        saved.append((reader.next[1].decode(), reader.variable(prefix="")))
    return last_saved(saved)
