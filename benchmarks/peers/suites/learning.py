"""Fourier features, mixtures and ridge regression beside scikit-learn."""
import csv
import gzip
import json
import os
import pickle
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.kernel_approximation import RBFSampler
from sklearn.metrics.pairwise import euclidean_distances
from sklearn.mixture import GaussianMixture

import inputs
from harness import LOWDIM, Contender, Process, file, memory, output_of, race, report, require, share_of_machine, suite, timed, worker

SCIKIT_TEXT_RIDGE = """
import csv, pickle, sys
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
rows = list(csv.reader(open(sys.argv[1], encoding="utf-8")))[1:]
model = make_pipeline(TfidfVectorizer(sublinear_tf=True), RidgeClassifier())
pickle.dump(model.fit([f"{title} {body}" for _, title, body in rows], [row[0] for row in rows]), open(sys.argv[2], "wb"))
"""


@suite
def features() -> None:
    """Fashion-MNIST -> 4096 Gaussian features in float32, making the map and the result, beside RBFSampler."""
    count, some, seeds = 4096, 300, 16
    rows = np.load(inputs.fashion())
    pairs = np.triu_indices(some, 1)
    distances = euclidean_distances(rows[:some].astype(np.float64), squared=True)[pairs]
    gamma = float(1 / np.median(distances))

    def peer(seed: int, part: Any) -> Any:
        return RBFSampler(gamma=gamma, n_components=count, random_state=seed).fit_transform(part)

    results: list[Any] = []

    def run_peer() -> None:
        results.clear()
        results.append(peer(0, rows))

    def kernel_error(runs: Any) -> float:
        return float(np.sqrt(np.mean([((run @ run.T)[pairs] - np.exp(-gamma * distances)) ** 2 for run in runs])))

    targets = {"dense": 3, "structured": 8}
    with ExitStack() as stack:
        ours = {
            form: stack.enter_context(worker("features", inputs.fashion(), count, gamma, form, some, seeds, file(f"{form}.npy")))
            for form in targets
        }
        seconds = race({"peer": timed(run_peer), **ours})
    peer_error = kernel_error([results[0][:some], *(peer(seed, rows[:some]) for seed in range(1, seeds))])
    require(results[0].dtype == np.float32 and peer_error < 1.2 / np.sqrt(count), "RBFSampler estimates the kernel in float32")
    for form, target in targets.items():
        error = kernel_error(np.load(file(f"{form}.npy")).reshape(seeds, some, count))
        require(error <= peer_error, f"the kernel error of {form} features, {error}, is no greater than {peer_error}")
        operations = len(rows) * (784 * count / 2 if form == "dense" else 2 * 3 * 1024 * 11)
        share = share_of_machine(seconds[form], operations, rows.nbytes + 4 * len(rows) * count)
        report(form, seconds[form], seconds["peer"], target, f"kernel error {error:.4f} beside {peer_error:.4f}", share)


@suite
def em_step() -> None:
    """One step with 20 full Gaussians on Fashion-MNIST projected to 40, beside GaussianMixture's E and M step in its faster type."""
    path = inputs.kept("fashion-40.npy", lambda name: output_of(*LOWDIM, "project", inputs.fashion(), "-k", 40, "-o", name))
    peers = {dtype: GaussianMixture(20, reg_covar=0) for dtype in ("float32", "float64")}

    def peer_step(dtype: str, start: Any) -> Contender:
        rows, peer = np.load(path).astype(dtype), peers[dtype]
        factors = np.linalg.inv(np.linalg.cholesky(start["start_covariances"])).transpose(0, 2, 1)
        parameters = [np.ascontiguousarray(part, dtype) for part in (start["start_weights"], start["start_means"], factors)]

        # fit(max_iter=1) would add a start and a second E step.
        def step() -> None:
            peer.weights_, peer.means_, peer.precisions_cholesky_ = parameters
            peer._m_step(rows, peer._e_step(rows)[1])
        return timed(step)

    with worker("mixture-step", path, 20, file("step.npz")) as ours:
        seconds = race({**{dtype: peer_step(dtype, np.load(file("step.npz"))) for dtype in peers}, "lowdim": ours})
    result, exact = np.load(file("step.npz")), peers["float64"]
    for name, expected in (("weights", exact.weights_), ("means", exact.means_), ("covariances", exact.covariances_)):
        require(np.abs(result[f"next_{name}"] - expected).max() < 1e-9 * np.abs(expected).max(), f"both reach the same {name}")
    report("one step", seconds["lowdim"], min(seconds["float32"], seconds["float64"]), 8)


@suite
def wide_mixture() -> None:
    """train gmm with its defaults on 2,000 rows from 20 spherical Gaussians in 100,000 dimensions, each pair 1-separated."""
    count, columns = 20, 100_000
    centres = np.random.default_rng(0).standard_normal((count, columns), np.float32) * np.float32(0.5 ** 0.5)

    def write(path: Path) -> None:
        rows = np.random.default_rng(1).standard_normal((100, count, columns), np.float32)
        rows += centres
        np.save(path, rows.reshape(-1, columns))

    path = inputs.kept("wide-mixture.npy", write)
    ours = Process(*LOWDIM, "train", "gmm", path, "-m", count, "--save-model", file("gmm.lowdim"), "-o", file("shares.npy"))
    seconds = ours()
    distances = euclidean_distances(centres, np.load(file("gmm.lowdim"))["means"]) / np.sqrt(columns)
    found = distances.argmin(axis=1)
    agreement = np.mean(np.load(file("shares.npy"))[:, :count].argmax(axis=1) == np.tile(found, 100))
    worst = distances.min(axis=1).max()
    require(len(set(found)) == count and worst < 0.15, "every mean is found about as closely as 100 rows allow, which is 0.1 radii")
    print(f"  {seconds:.1f} s; {agreement:.1%} of rows in their own Gaussian; means within {worst:.3f} radii; {memory(ours, 1000)}")


@suite
def long_ridge() -> None:
    """train ridge with 50 features, choosing gamma and lambda, on ever more rows of 127 made-up bytes and a label."""
    def make(rows: int, seed: int) -> Path:
        def write(path: Path) -> None:
            random = np.random.default_rng(seed)
            table = random.integers(0, 200, (rows, 128), np.uint8)
            table[:, -1] %= 2
            table[:, :-1] += table[:, -1:] * np.uint8(50)
            np.save(path, table)
        return inputs.kept(f"labelled-{rows}.npy", write)

    model, megabytes = file("ridge.lowdim"), []
    for rows in (490_000, 4_900_000):
        ours = Process(*LOWDIM, "train", "ridge", make(rows, 0), "--label", "last", "-k", 50, "--save-model", model)
        seconds = ours()
        accuracy = json.loads(output_of(*LOWDIM, "predict", model, make(10_000, 1), "--json"))["accuracy"]
        require(accuracy > 0.95, "the model classifies new rows")
        megabytes.append(ours.megabytes)
        print(f"  {rows} rows: {seconds:.1f} s; accuracy {accuracy:.1%}; {memory(ours, round(1.25 * megabytes[0]))}", flush=True)


@suite
def text_ridge() -> None:
    """Whole process: 6,000 stories of AG News -> a saved classifier, beside TfidfVectorizer and RidgeClassifier, which tune nothing."""
    source = Path(os.environ.get("LOWDIM_DATA", ""), "ag-news", "test.csv.gz")
    if not source.exists():
        print("  skipped: LOWDIM_DATA does not have ag-news/test.csv.gz")
        return
    lines = gzip.decompress(source.read_bytes()).decode().splitlines(keepends=True)
    training, test, model = file("news.csv"), file("more-news.csv"), file("news.lowdim")
    for path, part in ((training, lines[:6000]), (test, lines[6000:])):
        path.write_text("".join(["topic,title,body\n", *part]), encoding="utf-8")
    ours = Process(*LOWDIM, "train", "ridge", training, "--label", "topic", "--text", "title,body", "--save-model", model)
    peer = Process(sys.executable, "-c", SCIKIT_TEXT_RIDGE, training, file("news.pickle"))
    seconds = race({"peer": peer, "lowdim": ours})
    accuracy = json.loads(output_of(*LOWDIM, "predict", model, test, "--json"))["accuracy"]
    rows = list(csv.reader(lines[6000:]))
    theirs = pickle.loads(file("news.pickle").read_bytes()).score([f"{title} {body}" for _, title, body in rows], [row[0] for row in rows])
    require(accuracy > theirs - 0.015, f"the accuracy, {accuracy}, is within 0.015 of {theirs}")
    notes = f"{ours.megabytes:.0f} MB beside {peer.megabytes:.0f} MB", f"accuracy {accuracy:.3f} beside {theirs:.3f}"
    report("text to model", seconds["lowdim"], seconds["peer"], 1, *notes)
