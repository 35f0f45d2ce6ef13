"""The benchmark's input files. Each is made once and kept under artifacts/."""
import gzip
import os
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import scipy.sparse
from sklearn.feature_extraction.text import TfidfVectorizer

import harness


def kept(name: str, write: Callable[[Path], object]) -> Path:
    path = harness.file(name)
    if not path.exists():
        unfinished = harness.file("unfinished-" + name)
        write(unfinished)
        unfinished.rename(path)
    return path


def normal_rows(rows: int, columns: int) -> Path:
    def write(path: Path) -> None:
        random = np.random.default_rng(0)
        with path.open("wb") as stream:
            np.lib.format.write_array_header_1_0(stream, {"descr": "<f4", "fortran_order": False, "shape": (rows, columns)})
            for first in range(0, rows, 1000):
                stream.write(random.standard_normal((min(1000, rows - first), columns), np.float32).tobytes())
    return kept(f"normal-{rows}x{columns}.npy", write)


def fashion(rows: int = 60_000, part: str = "train") -> Path:
    def write(path: Path) -> None:
        with gzip.open(f"/usr/share/datasets/fashion-mnist/{part}-images-idx3-ubyte.gz") as stream:
            np.save(path, np.frombuffer(stream.read(), np.uint8, offset=16).reshape(-1, 784)[:rows].astype(np.float32))
    return kept(f"fashion-{part}-{rows}.npy", write)


def wordnet() -> tuple[Path, Path] | None:
    """The first 100,000 vectors as float32, and the last 1,000 as queries. None if LOWDIM_DATA does not have them."""
    source = Path(os.environ.get("LOWDIM_DATA", ""), "wordnet", "glosses_minilm.npy")
    if not source.exists():
        return None
    return (
        kept("wordnet.npy", lambda path: np.save(path, np.load(source)[:100_000].astype(np.float32))),
        kept("wordnet-queries.npy", lambda path: np.save(path, np.load(source)[-1000:].astype(np.float32))),
    )


def fashion_patches(rows: int, part: str) -> Path:
    """Patches of 8 x 16 pixels from random places of the images, without those that are mostly background."""
    def write(path: Path) -> None:
        images = np.load(fashion(part=part)).astype(np.uint8).reshape(-1, 28, 28)
        windows = np.lib.stride_tricks.sliding_window_view(images, (1, 8, 16))
        count = int(np.prod(windows.shape[:3]))
        places = np.random.default_rng(0).choice(count, min(2 * rows, count), replace=False)
        patches = windows[np.unravel_index(places, windows.shape[:3])].reshape(-1, 128)
        np.save(path, patches[np.count_nonzero(patches, axis=1) > 32][:rows].astype(np.float32))
    return kept(f"patches-{part}-{rows}.npy", write)


def gcide_lines() -> Path:
    """The documents of gcide_documents, one a line, with the dictionary's indentation still in them."""
    def write(path: Path) -> None:
        with gzip.open("/usr/share/dictd/gcide.dict.dz", "rt", encoding="latin-1") as stream:
            documents = re.findall(r"(?:\S+\s*){1,200}", stream.read().replace("\n", " "))
        path.write_text("\n".join(documents) + "\n", encoding="utf-8")
    return kept("gcide.txt", write)


def gcide_documents() -> list[str]:
    """The dictionary cut into documents of 200 words."""
    with gzip.open("/usr/share/dictd/gcide.dict.dz", "rt", encoding="latin-1") as stream:
        words = stream.read().split()
    return [" ".join(words[first:first + 200]) for first in range(0, len(words), 200)]


def gcide_tfidf() -> Path:
    def write(path: Path) -> None:
        matrix = TfidfVectorizer(ngram_range=(1, 2), dtype=np.float32).fit_transform(gcide_documents())
        scipy.sparse.save_npz(path, matrix.sorted_indices(), compressed=False)
    return kept("gcide-tfidf.npz", write)
