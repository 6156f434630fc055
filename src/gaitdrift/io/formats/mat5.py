"""Measure a MATLAB v5 file before SciPy reads it: SciPy trusts the sizes that a file states, and recurses freely."""

import struct
import zlib
from collections.abc import Iterator
from math import prod
from pathlib import Path

from gaitdrift.io.readers import limits

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_CONTAINERS = (1, 2, 3)  # cell, struct, object
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 14, 15, 16, 17, 18}


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start, step = at + 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:  # up to four bytes are packed into the tag
            kind, size, start, step = kind & 0xFFFF, kind >> 16, at + 4, 8
        if start + size > len(data) or kind not in _DATA_TYPES:
            raise ValueError("it is cut off or damaged")
        yield kind, data[start : start + size]
        at += step


def check_limits(path: Path, content: bytes) -> None:
    """Refuse a file that unpacks or nests past the limits, or whose cells state more than they hold."""
    order = "<" if content[126:128] == b"IM" else ">"
    unpacked = variables = 0

    def visit(data: memoryview, depth: int) -> None:
        nonlocal unpacked, variables
        limits.enforce(path, depth, limits.MAX_DEPTH, "levels of nesting")
        for kind, body in _elements(data, order):
            if kind == _COMPRESSED and not depth:
                stated = struct.unpack(f"{order}II", zlib.decompressobj().decompress(body, 8))[1] + 8
                unpacked += stated
                limits.enforce(path, unpacked, limits.MAX_UNPACKED_BYTES, "bytes unpacked")
                for inner_kind, inner in _elements(memoryview(zlib.decompressobj().decompress(body, stated)), order):
                    visit_matrix(inner_kind, inner, depth)
            else:
                visit_matrix(kind, body, depth)

    def visit_matrix(kind: int, body: memoryview, depth: int) -> None:
        nonlocal variables
        if kind != _MATRIX or not body:
            return
        variables += 1
        limits.enforce(path, variables, limits.MAX_VARIABLES, "variables")
        parts = _elements(body, order)
        flags, shape = next(parts)[1], next(parts)[1]
        if struct.unpack_from(f"{order}I", flags)[0] & 0xFF in _CONTAINERS:
            limits.enforce(
                path, prod(struct.unpack(f"{order}{len(shape) // 4}I", shape)), limits.MAX_VARIABLES, "cells"
            )
        visit(body, depth + 1)

    visit(memoryview(content)[_HEADER_BYTES:], 0)
