"""Encoding, scanning and certifying codes, beside NumPy on float32."""
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import threadpoolctl

import inputs
from harness import LOWDIM, Process, file, memory, output_of, race, report, require, suite, timed, worker

TOP = 10
SQUARED_ERROR_AT_4_BITS = 0.0115

ROTATING_PROGRAM = """
import sys, numpy
rotated = numpy.load(sys.argv[1]) @ numpy.load(sys.argv[2])
numpy.save(sys.argv[3], rotated[::100])
"""


def rotation(columns: int) -> Path:
    def write(path: Path) -> None:
        np.save(path, np.linalg.qr(np.random.default_rng(1).standard_normal((columns, columns)))[0].astype(np.float32))
    return inputs.kept(f"rotation-{columns}.npy", write)


def require_decoded(rows: Any, decoded: Any) -> None:
    error = ((decoded - rows) ** 2).sum() / (rows ** 2).sum()
    require(abs(error / SQUARED_ERROR_AT_4_BITS - 1) < 0.05, "the codes have the error of 4 bits")


def require_rotated(rows: Any, rotated: Any) -> None:
    require(np.allclose(np.linalg.norm(rows, axis=1), np.linalg.norm(rotated, axis=1), rtol=1e-4), "NumPy's rotation keeps lengths")


def nearest(rows: Any, products: Any) -> Any:
    halves = (rows ** 2).sum(axis=1) / 2
    return np.array([np.argpartition(halves - line, TOP)[:TOP] for line in products])


def recall(found: Any, exact: Any) -> float:
    return float(np.mean([np.isin(some, right).mean() for some, right in zip(found, exact)]))


def compress(path: Path, output: str, *flags: object) -> Process:
    return Process(*LOWDIM, "compress", path, "-o", file(output), "--json", *flags)


@suite
def encode() -> None:
    """200,000 x 1536 at 4 bits, beside NumPy's dense rotation alone: in memory, from file to file, and with ten times the rows."""
    path = inputs.normal_rows(200_000, 1536)
    rows, matrix = np.load(path), np.load(rotation(1536))
    rotated = np.zeros_like(rows)
    with worker("encode", path, 4, file("decoded.npy")) as ours:
        seconds = race({"numpy": timed(lambda: np.matmul(rows, matrix, out=rotated)), "lowdim": ours})
    require_rotated(rows[::100], rotated[::100])
    require_decoded(rows[::100], np.load(file("decoded.npy")))
    report("in memory", seconds["lowdim"], seconds["numpy"], 10)

    process = compress(path, "codes.lowdim", "--bits", 4)
    peer = Process(sys.executable, "-c", ROTATING_PROGRAM, path, rotation(1536), file("peer.npy"))
    seconds = race({"numpy": peer, "lowdim": process})
    output_of(*LOWDIM, "convert", file("codes.lowdim"), "-o", file("decoded.npy"))
    require_rotated(rows[::100], np.load(file("peer.npy")))
    require_decoded(rows[::100], np.load(file("decoded.npy"), mmap_mode="r")[::100])
    report("file to file", seconds["lowdim"], seconds["numpy"], 3, f"{memory(process, 150)} beside {peer.megabytes:.0f} MB")

    for count in (82_000, 820_000):
        process = compress(inputs.normal_rows(count, 1536), "codes.lowdim", "--bits", 4)
        print(f"  {count} rows: {process():.3f} s; {memory(process, 150)}", flush=True)
        require(json.loads(process.output)["rows"] == count, "every row is written")


def race_scans(name: str, path: Path, all_queries: Path, *flags: object) -> None:
    rows, queries = np.load(path), np.load(all_queries)
    few = queries[:50]
    np.save(file("few-queries.npy"), few)
    compress(path, "codes.lowdim", "--bits", 4, *flags)()
    products = np.zeros((len(queries), len(rows)), np.float32)

    with worker("scan", file("codes.lowdim"), file("few-queries.npy"), "each", file("found.npy")) as ours:
        with threadpoolctl.threadpool_limits(1):
            peer = timed(lambda: [np.matmul(rows, query, out=line) for query, line in zip(few, products)])
            seconds = race({"numpy": peer, "lowdim": ours})
    found = recall(np.load(file("found.npy")), nearest(rows, products[:len(few)]))
    require(found > 0.75, "the scan finds the rows that NumPy does")
    report(f"{name}, {len(few)} queries one by one", seconds["lowdim"], seconds["numpy"], 6, f"recall {found:.3f}")

    with worker("scan", file("codes.lowdim"), all_queries, "together", file("found.npy")) as ours:
        seconds = race({"numpy": timed(lambda: np.matmul(queries, rows.T, out=products)), "lowdim": ours})
    found = recall(np.load(file("found.npy")), nearest(rows, products))
    require(found > 0.75, "the scan finds the rows that NumPy does")
    report(f"{name}, {len(queries)} at once", seconds["lowdim"], seconds["numpy"], 2, f"recall {found:.3f}")


@suite
def scan() -> None:
    """The top 10 by 4-bit codes, beside NumPy's products alone: one query on one thread, and 1,000 on two."""
    queries = inputs.kept("queries-1536.npy", lambda path: np.save(path, np.random.default_rng(2).standard_normal((1000, 1536), "f")))
    race_scans("200,000 x 1536", inputs.normal_rows(200_000, 1536), queries)
    if (wordnet := inputs.wordnet()) is None:
        print("  WordNet is skipped: LOWDIM_DATA does not have it")
        return
    race_scans("WordNet", *wordnet)
    race_scans("WordNet without fitted axes", *wordnet, "--fit-axes", "no")


@suite
def code_recall() -> None:
    """The recall of the top 10 that search gives at each width, for 1,000 queries that are not among the rows."""
    sets = {"WordNet": inputs.wordnet(), "Fashion-MNIST": (inputs.fashion(), inputs.fashion(1000, "t10k"))}
    for name, paths in sets.items():
        if paths is None:
            print(f"  {name} is skipped: LOWDIM_DATA does not have it")
            continue
        rows, queries = (np.load(path).astype(np.float64) for path in paths)
        exact = nearest(rows, queries @ rows.T)
        for bits, axes in [(bits, axes) for bits in (1, 2, 4, 8) for axes in ("yes", "no")]:
            result = json.loads(output_of(*compress(paths[0], "codes.lowdim", "--bits", bits, "--fit-axes", axes).arguments))
            output_of(*LOWDIM, "search", file("codes.lowdim"), paths[1], "-o", file("found.npy"))
            found = recall(np.load(file("found.npy")), exact)
            print(f"  {name}, --bits {bits}, {result['fitted_axes']} axes: {found:.3f} in {result['bytes_per_row']:.1f} bytes a row")


@suite
def certify() -> None:
    """compress --eps 0.2 on 100,000 WordNet vectors, with --certify and without, beside check --pairs all. Each runs once."""
    if (wordnet := inputs.wordnet()) is None:
        print("  skipped: LOWDIM_DATA does not have WordNet")
        return
    for flags in (["--certify"], list[str]()):
        ours = compress(wordnet[0], "codes.lowdim", "--eps", 0.2, *flags)
        check = Process(*LOWDIM, "check", wordnet[0], file("codes.lowdim"), "--pairs", "all", "--json", *(["--eps", 0.2] if flags else []))
        seconds, check_seconds = ours(), check()
        made, found = json.loads(ours.output), json.loads(check.output)
        keys = ("min_ratio", "max_ratio")
        require(not flags or np.allclose([made[key] for key in keys], [found[key] for key in keys]), "check agrees with the certificate")
        report(
            made["basis"], seconds, check_seconds, round(1 / 1.5, 2) if flags else None,
            f"{made['ratio']:.1f} times smaller, {made['bits']} bits, {made['refined_rows']} rows refined",
            f"ratios {found['min_ratio']:.4f} to {found['max_ratio']:.4f}", f"{ours.megabytes:.0f} MB")
