"""The vector store beside the bare compact index that it is built on."""
import json
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

import inputs
from harness import file, race, report, require, suite, worker

TOP = 10
GROUPS = 1000
"""Record i is in group i % GROUPS, and a filter keeps the first so many groups."""


def race_workers(arguments: dict[str, tuple[object, ...]]) -> dict[str, float]:
    with ExitStack() as stack:
        seconds = race({name: stack.enter_context(worker("store", *each)) for name, each in arguments.items()})
    return seconds


def recall(found: Path, cosines: Any, kept: int) -> float:
    """Copies tie, so a row counts if it is as near as the true last one."""
    rows = np.array(json.loads(found.read_text()))
    require(rows.shape == (len(cosines), TOP) and (rows % GROUPS < kept).all(), "every search gives ten rows that the filter keeps")
    last = np.partition(cosines[:, np.arange(cosines.shape[1]) % GROUPS < kept], -TOP, axis=1)[:, -TOP]
    return float((np.take_along_axis(cosines, rows, axis=1) >= last[:, None] - 1e-6).mean())


def unit_rows(path: Path) -> Any:
    rows = np.load(path)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


@suite
def store() -> None:
    """100,000 WordNet vectors of 384 as records: filling, opening, and the top 10 of 1,000 queries on one thread."""
    if (wordnet := inputs.wordnet()) is None:
        print("  skipped: LOWDIM_DATA has no WordNet vectors")
        return
    rows, queries = wordnet
    files = {"store": file("store.db"), "index": file("store-index.lowdim")}

    seconds = race_workers({name: ("fill", path, rows) for name, path in files.items()})
    sizes = " beside ".join(f"{path.stat().st_size / 1e6:.0f} MB" for path in files.values())
    report("filling in batches of 1,000", seconds["store"], seconds["index"], None, sizes)

    seconds = race_workers({name: ("open", path, queries) for name, path in files.items()})
    report("opening and a first search", seconds["store"], seconds["index"], 0.67)

    searches = {"index": (files["index"], GROUPS), "no filter": (files["store"], GROUPS)}
    searches |= {f"a filter that keeps {kept / GROUPS:.1%}": (files["store"], kept) for kept in (500, 100, 10, 1)}
    outputs = {name: file(f"store-found-{number}.json") for number, name in enumerate(searches)}
    seconds = race_workers({name: ("search", path, queries, outputs[name], kept) for name, (path, kept) in searches.items()})
    cosines = unit_rows(queries) @ unit_rows(rows).T
    recalls = {name: recall(outputs[name], cosines, kept) for name, (_, kept) in searches.items()}
    for name in list(searches)[1:]:
        note = f"recall {recalls[name]:.3f} beside {recalls['index']:.3f}"
        report(f"searching with {name}", seconds[name], seconds["index"], 0.5 if name == "no filter" else None, note)
