"""Reads and writes files with pyarrow and fastavro. Standard input is Python, and what it assigns to `answer` is printed as JSON."""

import bz2
import datetime as dt
import decimal
import gzip
import json
import math
import struct
import sys

import fastavro
import pyarrow as pa
import pyarrow.parquet as pq

NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


def plain(scalar):
    """A value as the tests' `plainRows` gives it."""
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_dictionary(kind) or isinstance(kind, pa.BaseExtensionType):
        return plain(scalar.value)
    if pa.types.is_struct(kind):
        return [plain(scalar[index]) for index in range(kind.num_fields)]
    if pa.types.is_nested(kind):
        return [plain(item) for item in scalar.values]
    if pa.types.is_timestamp(kind) or pa.types.is_duration(kind):
        return str(scalar.value * NANOSECONDS[kind.unit] // 1000)
    if pa.types.is_time(kind):
        return str(scalar.value * NANOSECONDS[kind.unit])

    value = scalar.as_py()
    if isinstance(value, dt.date):
        return str((value - dt.date(1970, 1, 1)).days)
    if isinstance(value, decimal.Decimal):
        return str(int(value.scaleb(kind.scale, decimal.Context(prec=99))))
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, float):
        return "NaN" if math.isnan(value) else struct.pack(">d", value).hex()
    return value if isinstance(value, (str, bool)) else str(value)


def rows(table):
    return [list(row) for row in zip(*[[plain(value) for value in column] for column in table.columns])]


def described(table):
    return {"types": [f"{field.name}: {field.type}" for field in table.schema], "rows": rows(table)}


scope = dict(globals())
exec(sys.stdin.read(), scope)
json.dump(scope.get("answer"), sys.stdout)
