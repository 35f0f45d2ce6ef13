"""Random projection beside NumPy and scikit-learn."""
import json
import math
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from sklearn.random_projection import SparseRandomProjection

import inputs
from harness import LOWDIM, Process, file, memory, output_of, race, report, require, share_of_machine, suite, timed, worker

SCIKIT_PROGRAM = """
import sys, numpy, sklearn.random_projection as projection
rows = numpy.load(sys.argv[1])
numpy.save(sys.argv[2], projection.GaussianRandomProjection(int(sys.argv[3]), random_state=0).fit_transform(rows))
"""


def require_lengths_kept(rows: Any, reduced: Any, who: str) -> None:
    """Over a few thousand rows, a right projection keeps the median squared length to within 1% or so."""
    def squares(matrix: Any) -> Any:
        some = matrix[::10]
        return np.asarray((some.multiply(some) if scipy.sparse.issparse(some) else some * some).sum(axis=1)).ravel()
    require(reduced.dtype == np.float32 and abs(np.median(squares(reduced) / squares(rows)) - 1) < 0.05, f"{who} keeps lengths")


def require_product(rows: Any, output: Path, model: Path) -> None:
    output_of(*LOWDIM, "export", model, "-o", file("matrix.npy"))
    reduced = np.load(output)
    require(np.allclose(rows[::97] @ np.load(file("matrix.npy")), reduced[::97], atol=1e-3), f"{output.name} equals its matrix's product")
    require_lengths_kept(rows, reduced, output.name)


def operations_per_row(kind: str, columns: int, k: int) -> float:
    stretch = 1 << int(math.log2(columns))
    lengths = [stretch] * 2 if stretch == columns else [stretch] * 3 + [1 << math.ceil(math.log2(columns - stretch))]
    hadamard = sum(length * (math.log2(length) + 1) for length in lengths)
    return {"hadamard": hadamard, "sign": columns * k * 6 / 32, "achlioptas": columns * k / 4, "gaussian": columns * k}[kind]


def dense_in_memory(count: int, columns: int, k: int, targets: dict[str, float]) -> None:
    path = inputs.normal_rows(count, columns)
    rows = np.load(path)
    matrix = np.random.default_rng(1).standard_normal((columns, k), np.float32) / np.float32(math.sqrt(k))
    product = np.zeros((count, k), np.float32)
    with ExitStack() as stack:
        ours = {
            kind: stack.enter_context(worker("project", path, kind, k, file(f"{kind}.npy"), file(f"{kind}.lowdim"))) for kind in targets
        }
        reading = stack.enter_context(worker("read-once", path))
        seconds = race({"numpy": timed(lambda: np.matmul(rows, matrix, out=product)), "reading": reading, **ours})
    require_lengths_kept(rows, product, "NumPy")
    for kind, target in targets.items():
        require_product(rows, file(f"{kind}.npy"), file(f"{kind}.lowdim"))
        share = share_of_machine(seconds[kind], count * operations_per_row(kind, columns, k), rows.nbytes + product.nbytes)
        report(kind, seconds[kind], seconds["numpy"], target, share)
    passes = seconds["hadamard"] / seconds["reading"]
    print(f"  reading the input once: {seconds['reading']:.3f} s; hadamard takes {passes:.1f} times as long (aim 2)")


@suite
def wide() -> None:
    """20,000 x 8192 -> 1024 in memory, making the map, beside NumPy with a ready matrix and output."""
    dense_in_memory(20_000, 8192, 1024, {"hadamard": 15, "sign": 2.2, "achlioptas": 1.3, "gaussian": 0.95})


@suite
def tall() -> None:
    """200,000 x 1536 -> 256, the same way."""
    dense_in_memory(200_000, 1536, 256, {"hadamard": 6, "sign": 1.8, "gaussian": 0.95})


@suite
def sparse() -> None:
    """tf-idf of dict-gcide -> 1024, beside SparseRandomProjection with the faster of its two outputs."""
    rows = scipy.sparse.load_npz(inputs.gcide_tfidf())
    results = {}

    def project(dense: bool) -> None:
        results[dense] = SparseRandomProjection(1024, dense_output=dense, random_state=0).fit_transform(rows)

    with worker("project", inputs.gcide_tfidf(), "sparse", 1024, file("sparse.npy"), file("sparse.lowdim"), "new-output") as ours:
        seconds = race({"dense": timed(lambda: project(True)), "csr": timed(lambda: project(False)), "lowdim": ours})
    reduced = np.load(file("sparse.npy"))
    require_lengths_kept(rows, reduced, "Lowdim")
    require(results[True].shape == reduced.shape and results[False].nnz > 0, "scikit-learn gives the same shape")
    share = share_of_machine(seconds["lowdim"], 16 * rows.nnz, 8 * rows.nnz + reduced.nbytes)
    name = f"{rows.shape[0]} x {rows.shape[1]}, {rows.nnz} entries"
    report(name, seconds["lowdim"], min(seconds["dense"], seconds["csr"]), 15, share)


@suite
def process() -> None:
    """Whole process, 20,000 x 8192 from .npy to .npy, beside Python with GaussianRandomProjection at the same k."""
    path = inputs.normal_rows(20_000, 8192)
    rows = np.load(path, mmap_mode="r")
    choices: list[list[str]] = [["-k", "1024"], []]
    for flags in choices:
        ours = Process(*LOWDIM, "project", path, "-o", file("ours.npy"), *flags)
        k = json.loads(output_of(*ours.arguments, "--json", "--save-model", file("ours.lowdim")))["k"]
        peer = Process(sys.executable, "-c", SCIKIT_PROGRAM, path, file("peer.npy"), k)
        seconds = race({"peer": peer, "lowdim": ours})
        require_product(rows, file("ours.npy"), file("ours.lowdim"))
        require_lengths_kept(rows, np.load(file("peer.npy")), "scikit-learn")
        share = share_of_machine(seconds["lowdim"], 0, rows.nbytes + 4 * k * len(rows))
        name = f"k = {k}" + ("" if flags else ", from the default eps")
        report(name, seconds["lowdim"], seconds["peer"], 5, f"{memory(ours, 250)} beside {peer.megabytes:.0f} MB", share)


@suite
def scaling() -> None:
    """Whole process, 1536 -> 256, as the rows grow tenfold to 5 GB; and sparse rows of 2^31 - 1 columns."""
    runs = {
        str(count): Process(*LOWDIM, "project", inputs.normal_rows(count, 1536), "-k", 256, "-o", file("ours.npy"))
        for count in (82_000, 820_000)
    }
    seconds = race(runs)
    require_lengths_kept(np.load(inputs.normal_rows(820_000, 1536), mmap_mode="r")[-9000:], np.load(file("ours.npy"))[-9000:], "Lowdim")
    for count, run in runs.items():
        print(f"  {count} rows: {seconds[count]:.3f} s; {memory(run, 250)}")
    print(f"  ten times the rows take {seconds['820000'] / seconds['82000']:.1f} times as long (limit 11)")

    def write_widest(path: Path) -> None:
        random = np.random.default_rng(0)
        lines = (" ".join(f"{column}:1" for column in np.unique(random.integers(1, 2**31 - 1, 100))) for _ in range(20_000))
        path.write_text("".join(f"0 {line} {2**31 - 1}:1\n" for line in lines))

    widest = Process(*LOWDIM, "project", inputs.kept("widest.svm", write_widest), "-k", 1024, "-o", file("ours.npy"))
    print(f"  20000 x {2**31 - 1}: {widest():.3f} s; {memory(widest, 250)}")
    require(abs(np.median((np.load(file("ours.npy")) ** 2).sum(axis=1)) / 101 - 1) < 0.05, "the widest rows keep their lengths")
