"""Lowdim's steps beside ML.NET's own, each fitted and read through a pipeline."""
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.metrics.pairwise import euclidean_distances

import inputs
from harness import file, race, report, require, suite, worker


def race_steps(path: Path, outputs: int, *steps: str) -> tuple[dict[str, float], dict[str, Any]]:
    """The seconds and the results of each step."""
    results = {step: file(f"pipeline-{number}.npy") for number, step in enumerate(steps)}
    with ExitStack() as stack:
        seconds = race({step: stack.enter_context(worker("pipeline", path, outputs, step, results[step])) for step in steps})
    return seconds, {step: np.load(result, mmap_mode="r") for step, result in results.items()}


def compare_pca() -> None:
    count, peers = 50, ("pca:0", "pca:20")
    seconds, scores = race_steps(inputs.fashion(), count, "lowdim-pca", *peers)
    centred = np.load(inputs.fashion()).astype(np.float64)
    centred -= centred.mean(axis=0)
    exact = np.sqrt(np.linalg.eigvalsh(centred.T @ centred)[::-1][:count])

    def explained(found: Any) -> float:
        """The variance that the scores can rebuild, as a share of the most that so many can."""
        return float(np.square(np.linalg.qr(found.astype(np.float64))[0].T @ centred).sum() / np.square(exact).sum())

    def error(found: Any) -> float:
        return float(np.abs(np.linalg.norm(found.astype(np.float64), axis=0) / exact - 1).max())

    ours = scores["lowdim-pca"]
    require(error(ours) < 1e-4 and explained(ours) > 1 - 1e-6, "Lowdim's scores agree with LAPACK")
    for peer in peers:
        share = explained(scores[peer])
        require(share > 0.9, f"ML.NET's scores explain most of what they can, not {share}")
        errors = f"error of the singular values {error(ours):.1e} beside {error(scores[peer]):.1e}"
        report(f"PCA, overSampling {peer[4:]}", seconds["lowdim-pca"], seconds[peer], None, errors, f"the peer explains {share:.2%}")


def compare_features() -> None:
    count, some, path = 4096, 300, inputs.fashion(10_000)
    seconds, features = race_steps(path, count, "kernel-map", "lowdim-features:dense", "lowdim-features:structured")
    pairs = np.triu_indices(some, 1)
    distances = euclidean_distances(np.load(path)[:some].astype(np.float64), squared=True)[pairs]

    # Each side takes gamma from the median distance in a sample of its own, and ML.NET does not tell it.
    def error(step: str) -> float:
        products = (features[step][:some] @ features[step][:some].T)[pairs]
        gammas = np.linspace(0.9, 1.1, 81) / np.median(distances)
        least = min(float(np.sqrt(np.mean((products - np.exp(-gamma * distances)) ** 2))) for gamma in gammas)
        require(least < 1.2 / np.sqrt(count), f"{step} estimates the kernel")
        return least

    for form in ("dense", "structured"):
        step = f"lowdim-features:{form}"
        errors = f"kernel error {error(step):.4f} beside {error('kernel-map'):.4f}"
        report(f"{form} features", seconds[step], seconds["kernel-map"], None, errors)


@suite
def mlnet() -> None:
    """Fashion-MNIST in ML.NET pipelines: 60,000 rows -> 50 components, and 10,000 rows -> 4096 Gaussian features."""
    compare_pca()
    compare_features()
