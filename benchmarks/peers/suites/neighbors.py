"""Nearest neighbours beside hnswlib, USearch and FAISS. Peers in Python get all queries in one call, to spare its overhead."""
import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import faiss
import hnswlib
import numpy as np

import inputs
from curves import TOP, Point, Truth, fastest, show
from harness import LOWDIM, Contender, file, output_of, race, report, require, suite, timed, worker

RECALLS = (0.8, 0.88, 0.9, 0.92, 0.94, 0.95, 0.955, 0.96, 0.97, 0.98, 0.99)
GRAPH, CODES, USEARCH = "hnswlib", "FAISS IndexLSH", "USearch"

# FAISS is slow enough to time on the first few queries.
FAISS_QUERIES = 300

Searches = dict[tuple[str, str], Callable[[], Any]]


def graph_searches(truth: Truth, construction: int, efs: Sequence[int]) -> tuple[Searches, float]:
    graph = hnswlib.Index("l2", truth.rows.shape[1])
    graph.init_index(len(truth.rows), M=16, ef_construction=construction)
    seconds = timed(lambda: graph.add_items(truth.rows, num_threads=2))()

    def search(ef: int) -> Any:
        graph.set_ef(ef)
        return graph.knn_query(truth.queries, TOP, num_threads=1)[0]
    return {(GRAPH, f"ef {ef}"): partial(search, ef) for ef in efs}, seconds


def code_searches(truth: Truth, bits: int, factors: Sequence[int]) -> Searches:
    faiss.omp_set_num_threads(2)
    index = faiss.IndexRefineFlat(faiss.IndexLSH(truth.rows.shape[1], bits, True, True))
    index.train(truth.rows[:20_000])
    index.add(truth.rows)

    def search(factor: int) -> Any:
        faiss.omp_set_num_threads(1)
        index.k_factor = factor
        return index.search(truth.queries[:FAISS_QUERIES], TOP)[1]
    return {(CODES, f"{bits} bits, {factor * TOP} re-ranked"): partial(search, factor) for factor in factors}


def measure_curves(
    rows: Path, queries: Path, truth: Truth, peers: Searches, settings: Mapping[str, Sequence[float]],
) -> dict[str, list[Point]]:
    """The settings are the recalls to ask of each of Lowdim's methods, and the expansions of USearch."""
    found: dict[tuple[str, str], Any] = {}

    def run_peer(key: tuple[str, str]) -> None:
        found[key] = peers[key]()

    def key_of(method: str, setting: float) -> tuple[str, str]:
        return (USEARCH, f"expansion {setting}") if method == USEARCH else (f"Lowdim {method}", f"asked {setting}")

    with ExitStack() as stack:
        contenders: dict[tuple[str, str], Contender] = {}
        for method, values in settings.items():
            start = ("usearch", rows) if method == USEARCH else ("search", rows, method)
            turn = stack.enter_context(worker(*start, queries, file(f"{method}.json"), *values))
            contenders |= {key_of(method, value): turn for value in values}
        contenders |= {key: timed(partial(run_peer, key)) for key in peers}
        seconds = race({str(key): contender for key, contender in contenders.items()})
    notes: dict[tuple[str, str], str] = {}
    for method, values in settings.items():
        result = json.loads(file(f"{method}.json").read_text())
        found |= {key_of(method, value): lists for value, lists in zip(values, result["rows"])}
        sizes = zip(values, result["bytes"])
        notes |= {key_of(method, value): f", {size / truth.rows.nbytes:.1%} of the data" for value, size in sizes if size}
    curves: dict[str, list[Point]] = {}
    for key in contenders:
        curves.setdefault(key[0], []).append(truth.point(key[1] + notes.get(key, ""), found[key], seconds[str(key)]))
    return curves


def compare(curves: dict[str, list[Point]], peer: str, recall: float, target: float | None, method: str = "signs") -> None:
    """The peer's fastest setting that reaches the recall, beside Lowdim's fastest that reaches the peer's."""
    theirs = fastest(curves[peer], recall)
    ours = theirs and fastest(curves[f"Lowdim {method}"], theirs.recall)
    if theirs is None or ours is None:
        print(f"  beside {peer}: no two settings compare at recall {recall}")
    else:
        notes = " beside ".join(f"{point.rate:,.0f}/s at {point.recall:.3f} ({point.setting})" for point in (ours, theirs))
        report(f"1000 queries of {method} beside {peer}", 1000 / ours.rate, 1000 / theirs.rate, target, notes)


def compare_building(rows: Path, queries: Path, truth: Truth, graph_seconds: float, target: float | None) -> None:
    with worker("index", rows, file("built.lowdim")) as build:
        seconds = race({"lowdim": build})["lowdim"]
    output_of(*LOWDIM, "search", file("built.lowdim"), queries, "-o", file("found.npy"))
    recall = truth.point("the built index", np.load(file("found.npy")), 1).recall
    require(recall >= 0.93, "the built index reaches its recall")
    extra = (file("built.lowdim").stat().st_size - truth.rows.nbytes) / len(truth.rows)
    notes = f"recall {recall:.3f}; {extra:.0f} bytes a row beside the rows"
    report("building, with the choice of method and tuning, beside hnswlib (built once)", seconds, graph_seconds, target, notes)


@suite
def neighbors() -> None:
    """The top 10 of 60,000 Fashion-MNIST rows for 2,000 unseen queries."""
    rows, queries = inputs.fashion(), inputs.fashion(2000, "t10k")
    truth = Truth(rows, queries)
    peers, graph_seconds = graph_searches(truth, 200, (10, 12, 14, 16, 24, 40))
    peers |= code_searches(truth, 256, (10, 20, 30, 50)) | code_searches(truth, 512, (5, 10, 15, 30))
    curves = measure_curves(rows, queries, truth, peers, {"signs": RECALLS, "forest": (0.9, 0.95, 0.99), "tables": (0.9, 0.95, 0.99)})
    show(curves, "Fashion-MNIST, 60,000 x 784", file("neighbors.svg"))
    compare(curves, GRAPH, 0.95, 1)
    compare(curves, CODES, 0.95, 10)
    compare_building(rows, queries, truth, graph_seconds, 10)


@suite
def neighbors_million() -> None:
    """The same for 1,000,000 patches of 8 x 16 pixels from those images, and 1,000 from unseen images."""
    rows, queries = inputs.fashion_patches(1_000_000, "train"), inputs.fashion_patches(1000, "t10k")
    truth = Truth(rows, queries)
    peers, graph_seconds = graph_searches(truth, 100, (16, 20, 24, 28, 32, 40, 48, 56, 64, 96, 128, 192))
    curves = measure_curves(rows, queries, truth, peers | code_searches(truth, 256, (30, 100, 300)), {"signs": RECALLS})
    show(curves, "Image patches, 1,000,000 x 128", file("neighbors-million.svg"))
    for recall in (0.9, 0.95, 0.98):
        compare(curves, GRAPH, recall, 2 if recall == 0.9 else None)
    compare(curves, CODES, 0.9, None)
    compare_building(rows, queries, truth, graph_seconds, None)


@suite
def neighbors_wordnet() -> None:
    """The same for 100,000 WordNet vectors, with rows and compact, and beside USearch too."""
    if (wordnet := inputs.wordnet()) is None:
        print("  skipped: LOWDIM_DATA does not have WordNet")
        return
    truth = Truth(*wordnet)
    peers, graph_seconds = graph_searches(truth, 200, (16, 24, 28, 32, 36, 40, 44, 48, 56, 64, 96, 128))
    settings: dict[str, Sequence[float]] = {"signs": RECALLS, "compact": (0.9, 0.95, 0.96, 0.98), USEARCH: (24, 32, 40, 48, 64)}
    curves = measure_curves(*wordnet, truth, peers, settings)
    show(curves, "WordNet, 100,000 x 384", file("neighbors-wordnet.svg"))
    compare(curves, GRAPH, 0.95, 4)
    compare(curves, GRAPH, 0.95, 3, "compact")
    compare(curves, USEARCH, 0.95, None)
    compare_building(*wordnet, truth, graph_seconds, None)
