"""The benchmark's other readers of Power BI models: PyPI's xpress9, which is C, and pbixray."""

import statistics
import sys
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

from xpress9 import Xpress9

SIGNATURE = "This backup was created using XPress9 compression.\0".encode("utf-16-le")
CHUNK_SIZE = 2 << 20
SIZE_FIELD = 4
ROUNDS = 11


def compress(container: Path, model: Path) -> None:
    """Writes the container as Power BI Desktop would store it."""
    plain = container.read_bytes()
    encoder = Xpress9()
    with model.open("wb") as output:
        output.write(SIGNATURE)
        for start in range(0, len(plain), CHUNK_SIZE):
            chunk = plain[start : start + CHUNK_SIZE]
            packed = encoder.compress(chunk, 2 * CHUNK_SIZE)
            output.write(len(chunk).to_bytes(SIZE_FIELD, "little"))
            output.write(len(packed).to_bytes(SIZE_FIELD, "little"))
            output.write(packed)


def chunks(report: Path) -> Iterator[tuple[bytes, int]]:
    """Each chunk of a report's model, with the size of its output."""
    with zipfile.ZipFile(report) as package, package.open("DataModel") as model:
        model.read(len(SIGNATURE))
        while size := int.from_bytes(model.read(SIZE_FIELD), "little"):
            yield model.read(int.from_bytes(model.read(SIZE_FIELD), "little")), size


def decoding_time(report: Path) -> float:
    """The median in milliseconds, of the decoder alone."""
    model = list(chunks(report))
    times: list[float] = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        decoder = Xpress9()
        for packed, size in model:
            decoder.decompress(packed, size)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def print_queries(report: Path) -> None:
    """What a user of pbixray would run to see the queries."""
    # It takes long to load, which only this command should pay for.
    from pbixray import PBIXRay

    print(PBIXRay(str(report)).power_query)


match sys.argv[1:]:
    case ["compress", container, model]:
        compress(Path(container), Path(model))
    case ["decode", report]:
        print(decoding_time(Path(report)))
    case ["queries", report]:
        print_queries(Path(report))
    case _:
        sys.exit("usage: models.py compress CONTAINER MODEL | decode PBIX | queries PBIX")
