"""Files as pyarrow and fastavro write them. peers.py runs this, and has its imports."""

UTC = dt.timezone.utc
D = decimal.Decimal

columns = {
    "i8": (pa.int8(), -128, 127),
    "u32": (pa.uint32(), 0, 2**32 - 1),
    "i64": (pa.int64(), -(2**63), 2**53 + 1),
    "f32": (pa.float32(), 0.1, math.inf),
    "f64": (pa.float64(), -0.0, math.nan),
    "flag": (pa.bool_(), True, False),
    "text": (pa.string(), "", "é😀 and more than twelve bytes"),
    "bytes": (pa.binary(), b"", b"\x00\xff"),
    "small": (pa.decimal128(5, 2), D("-999.99"), D("0.01")),
    "large": (pa.decimal128(38, 10), D("9" * 28 + ".0123456789"), D("-1")),
    "day": (pa.date32(), dt.date(1, 1, 1), dt.date(9999, 12, 31)),
    "clock": (pa.time64("us"), dt.time(0, 0), dt.time(23, 59, 59, 999999)),
    "instant": (pa.timestamp("us", "UTC"), dt.datetime(1969, 12, 31, 23, 59, 59, 1, UTC), dt.datetime(2025, 1, 2, tzinfo=UTC)),
    "wall": (pa.timestamp("ms"), dt.datetime(1900, 1, 1), dt.datetime(2025, 1, 2, 3, 4, 5, 6000)),
    "kind": (pa.dictionary(pa.int32(), pa.string()), "a", "b"),
    "list": (pa.list_(pa.int32()), [], [1, None]),
    "map": (pa.map_(pa.string(), pa.float64()), [], [("b", 1.5), ("a", None)]),
    "struct": (pa.struct([("A", pa.int32()), ("b", pa.list_(pa.string()))]), {"A": None, "b": None}, {"A": 1, "b": ["x"]}),
}
layouts = {
    "view": (pa.string_view(), "short", "more than twelve bytes"),
    "long_text": (pa.large_string(), "a", "é"),
    "long_list": (pa.large_list(pa.int8()), [1], [2, 3]),
    "pair": (pa.list_(pa.int16(), 2), [1, 2], [3, None]),
    "span": (pa.duration("ms"), -1, 86_400_000),
    "clock": (pa.time32("s"), 0, 86_399),
}


def table_of(columns):
    """Enough rows that compressing them is worth it."""
    return pa.table({name: pa.array([first, None, second] * 40, kind) for name, (kind, first, second) in columns.items()})


def write_arrow(table, path, codec=None, new=pa.ipc.new_file, size=None):
    with new(path, table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as writer:
        writer.write_table(table, size)


def write_avro(path, schema, records, **options):
    with open(path, "wb") as file:
        fastavro.writer(file, schema, records, **options)


def record(name, **fields):
    return {"type": "record", "name": name, "fields": [{"name": key, "type": kind} for key, kind in fields.items()]}


table = table_of(columns)
for codec in ["none", "snappy", "gzip", "zstd", "lz4", "brotli"]:
    pq.write_table(table, f"{codec}.parquet", compression=codec)
pq.write_table(table.select(["instant"]), "int96.parquet", use_deprecated_int96_timestamps=True)
pq.write_table(pa.table({"at": pa.array([1_000_002_003], pa.timestamp("ns"))}), "nanos.parquet")

for codec in [None, "lz4", "zstd"]:
    write_arrow(table, f"{codec or 'none'}.arrow", codec)
write_arrow(table, "stream.arrow", new=pa.ipc.new_stream, size=50)
write_arrow(table_of(layouts), "layouts.arrow")

schema = record(
    "shop.Sale",
    id="long",
    suit={"type": "enum", "name": "Suit", "symbols": ["CLUBS", "HEARTS"]},
    hash={"type": "fixed", "name": "Hash", "size": 2},
    price={"type": "bytes", "logicalType": "decimal", "precision": 9, "scale": 2},
    day=["null", {"type": "int", "logicalType": "date"}],
    at={"type": "long", "logicalType": "timestamp-millis"},
    wide=["int", "long"],
    either=["string", "null", record("Point", x="float")],
    points={"type": "map", "values": {"type": "array", "items": "Point"}},
)
sales = [
    [-(2**63), "HEARTS", b"\x00\xff", D("-1.28"), -1, 1735787045006, 7, "é", {"2": [{"x": 1.5}], "__proto__": [], "1": []}],
    [2**53 + 1, "CLUBS", b"\x01\x02", D("9999999.99"), None, 0, 2**40, {"x": 0.25}, {}],
]
names = [field["name"] for field in schema["fields"]]
for codec in ["null", "deflate", "snappy", "zstandard", "bzip2", "xz"]:
    write_avro(f"{codec}.avro", schema, [dict(zip(names, sale)) for sale in sales], codec=codec)
write_avro("recursive.avro", record("Node", next=["null", "Node"]), [{"next": None}])

many = pa.table({"id": range(10_000)})
pq.write_table(many, "many.parquet", row_group_size=500)
write_arrow(many, "many.arrow", size=500)
write_avro("many.avro", record("Row", id="long"), many.to_pylist(), sync_interval=700)

lines = "".join(f"{number},row\n" for number in range(50_000)).encode()
packed = {
    "gz": gzip.compress(lines),
    "bz2": bz2.compress(lines),
    "zst": pa.compress(lines, "zstd", asbytes=True),
    "lz4": pa.compress(lines, "lz4", asbytes=True),
}
for extension, part in packed.items():
    with open(f"two.csv.{extension}", "wb") as file:
        file.write(part + part)
with open("bomb.gz", "wb") as file:
    file.write(gzip.compress((b"0" * 2**20 + b"\n") * 10) * 20)

answer = {"all": rows(table), "layouts": rows(table_of(layouts))}
