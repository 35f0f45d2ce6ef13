"""An index that is filtered, grows row by row, or is built from more rows than it may hold in memory."""
import json

import hnswlib
import numpy as np

import inputs
from curves import TOP, Truth
from harness import LOWDIM, Process, file, memory, output_of, race, report, require, suite, timed, worker


@suite
def filters() -> None:
    """The top 10 among 10%, 1% and 0.1% of 100,000 WordNet vectors, beside the search of all."""
    if (wordnet := inputs.wordnet()) is None:
        print("  skipped: LOWDIM_DATA does not have WordNet")
        return
    steps = (10, 100, 1000)
    turns = [(1, "")] + [(step, how) for step in steps for how in ("one filter", "a new filter for each query")]
    with worker("filter", *wordnet, file("filtered.json"), *steps) as turn:
        seconds = race({str(key): turn for key in turns})
    rows, queries = (np.load(path).astype(np.float64) for path in wordnet)
    for (step, how), found in zip(turns, np.array(json.loads(file("filtered.json").read_text())["rows"])):
        require((found % step == 0).all(), "only allowed rows are found")
        distances = (rows[::step] ** 2).sum(axis=1) - 2 * queries @ rows[::step].T
        recall = (np.take_along_axis(distances, found // step, 1) <= np.partition(distances, TOP - 1)[:, TOP - 1:TOP] + 1e-9).mean()
        taken = seconds[str((step, how))]
        print(f"  {1 / step:.1%} {how}: {taken:.3f} s, {taken / seconds[str(turns[0])]:.2f} times that of all; recall {recall:.3f}")


@suite
def insert() -> None:
    """Growing from 50,000 to 100,000 WordNet vectors one at a time, with all measuring and refitting, beside hnswlib. Each runs once."""
    if (wordnet := inputs.wordnet()) is None:
        print("  skipped: LOWDIM_DATA does not have WordNet")
        return
    truth = Truth(*wordnet)
    half = len(truth.rows) // 2
    graph = hnswlib.Index("l2", truth.rows.shape[1])
    graph.init_index(len(truth.rows), M=16, ef_construction=200)
    graph.add_items(truth.rows[:half], num_threads=2)
    graph_seconds = timed(lambda: graph.add_items(truth.rows[half:], num_threads=1))()
    with worker("insert", wordnet[0], file("grown.lowdim"), processors=1) as grow:
        seconds = grow()
    output_of(*LOWDIM, "search", file("grown.lowdim"), wordnet[1], "-o", file("found.npy"))
    recall = truth.point("the grown index", np.load(file("found.npy")), 1).recall
    require(recall >= 0.93, "the grown index reaches its recall")
    notes = f"{seconds / half * 1e6:.0f} microseconds a row beside {graph_seconds / half * 1e6:.0f}; recall {recall:.3f}"
    report(f"{half} rows on one thread", seconds, graph_seconds, 10, notes)


@suite
def compact_large() -> None:
    """index --compact on 10,000,000 patches of 8 x 16 pixels, 5 GB as float32. It runs once."""
    path, queries = inputs.fashion_patches(10_000_000, "train"), inputs.fashion_patches(200, "t10k")
    build = Process(*LOWDIM, "index", path, "-o", file("large.lowdim"), "--compact", "--json")
    seconds, made = build(), json.loads(build.output)
    output_of(*LOWDIM, "search", file("large.lowdim"), queries, "-o", file("found.npy"))
    rows, asked = np.load(path, mmap_mode="r"), np.load(queries).astype(np.float64)
    nearest = np.full((len(asked), TOP), np.inf)
    for part in np.array_split(rows, 200):
        part = part.astype(np.float64)
        nearest = np.partition(np.hstack([nearest, (part ** 2).sum(axis=1) - 2 * asked @ part.T]), TOP - 1)[:, :TOP]
    found = rows[np.load(file("found.npy"))].astype(np.float64)
    recall = (((found - 2 * asked[:, None]) * found).sum(axis=2) <= nearest.max(axis=1, keepdims=True)).mean()
    print(f"  {len(rows)} rows in {seconds:.0f} s and {memory(build, 1500)}: {made['bits']} bits,",
          f"{made['bytes'] / rows.nbytes:.1%} of the data; recall {recall:.3f}, reported {made['recall']:.3f}")
