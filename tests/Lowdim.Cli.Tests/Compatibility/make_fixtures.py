"""Makes those compatibility fixtures that are not there yet. Usage: python3 make_fixtures.py PATH_TO_LOWDIM

A fixture shows what a released version wrote, so none is ever replaced. To add one, add its lines to commands.txt.
"""
import json
import os
import random
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "Fixtures" / "Compatibility"
CLASSES = ["ash", "birch", "tölgy"]
WORDS = "river stone mill bridge wheel grain flour water boat rope sail wind harbour net salt Café naïve 42".split()


def text(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def point(source: random.Random, group: int, columns: int) -> list[str]:
    return [f"{source.uniform(0, 3) + 2 * (column % 3 == group):.3f}" for column in range(columns)]


def plain(source: random.Random, rows: int, columns: int) -> bytes:
    return text(",".join(point(source, row % 3, columns)) for row in range(rows))


def table(source: random.Random, rows: int, gap: str | None = None) -> bytes:
    """Ids, six named columns and a class. With a gap, every fifth row has it in column c."""
    lines = ["id,a,b,c,d,e,f,label"]
    for row in range(rows):
        cells = point(source, row % 3, 6)
        if gap is not None and row % 5 == 1:
            cells[2] = gap
        lines.append(",".join([f"r{row}", *cells, CLASSES[row % 3]]))
    return text(lines)


def plans(source: random.Random, rows: int, names: list[str]) -> list[str]:
    """Ids, a number, and two columns of categories: one of text with a gap, and one of numbers."""
    return [f"r{row},{source.uniform(0, 3):.3f},{'' if row == 3 else names[row % len(names)]},{[2, 10][row % 2]}" for row in range(rows)]


def sparse(source: random.Random, rows: int, columns: int) -> bytes:
    """Rows in svmlight's form. They draw on 24 of the columns, so that any two overlap."""
    used = [1 + place * (columns - 1) // 23 for place in range(24)]
    return text(
        f"{row % 3} " + " ".join(f"{column}:{source.uniform(0.5, 3):.3f}" for column in sorted(source.sample(used, 8)))
        for row in range(rows))


def sentence(source: random.Random) -> str:
    return " ".join(source.choices(WORDS, k=source.randrange(6, 14)))


def records(source: random.Random, rows: int) -> bytes:
    return text(json.dumps({"id": f"d{row}", "body": sentence(source), "note": sentence(source)}) for row in range(rows))


def sequences(source: random.Random, count: int) -> bytes:
    return text(["id,a,b,c,d,e,f,label", *(
        ",".join([f"s{take}", *point(source, (take % 2 + frame // 4) % 3, 6), CLASSES[take % 2]])
        for take in range(count) for frame in range(8))])


def steep(source: random.Random, rows: int) -> bytes:
    """Columns of falling size, for which fitted axes pay."""
    return text(",".join(f"{source.gauss(2, 60 * 0.8 ** column):.0f}" for column in range(40)) for _ in range(rows))


def twins(source: random.Random, offset: float) -> bytes:
    """Pairs of rows that are ever closer, so that some are refined and some stored exactly."""
    rows = []
    for pair in range(8):
        row = [offset + source.uniform(0, 3) for _ in range(40)]
        rows += [row, [value + source.gauss(0, 0.1 ** pair) for value in row]]
    return text(",".join(f"{value:.9f}" for value in row) for row in rows)


def plink(source: random.Random, name: str, samples: int, swapped: bool) -> Iterator[tuple[str, bytes]]:
    """Twelve SNPs with a few missing calls. Where alleles are swapped, only a model that kept its own gets the counts right."""
    calls = [source.choices([0, 1, 2, 3], [6, 1, 7, 6], k=samples) for _ in range(12)]
    packed = [sum(call << 2 * place for place, call in enumerate(snp[start:start + 4])) for snp in calls for start in range(0, samples, 4)]
    yield f"{name}.bed", bytes([0x6C, 0x1B, 1, *packed])
    yield f"{name}.bim", text(f"1 rs{snp} 0 {100 * snp + 1} {'G A' if swapped and snp % 4 == 0 else 'A G'}" for snp in range(12))
    yield f"{name}.fam", text(f"f{sample} p{sample} 0 0 0 -9" for sample in range(samples))


def inputs() -> Iterator[tuple[str, bytes]]:
    source = random.Random(1)
    for prefix, fitted in [("", True), ("new-", False)]:
        yield f"{prefix}wide.csv", plain(source, 12 if fitted else 3, 70)
        yield f"{prefix}points.csv", plain(source, 100 if fitted else 6, 6)
        yield f"{prefix}table.csv", table(source, 45 if fitted else 6)
        yield f"{prefix}gaps.csv", table(source, 12 if fitted else 4, gap="NA")
        yield f"{prefix}marks.csv", table(source, 12 if fitted else 4, gap="-99")
        yield f"{prefix}words.csv", table(source, 12 if fitted else 4, gap="refused")
        yield f"{prefix}narrow.svm", sparse(source, 100 if fitted else 6, 24)
        yield f"{prefix}wide.svm", sparse(source, 100 if fitted else 6, 5000)
        yield f"{prefix}lines.txt", text(sentence(source) for _ in range(20 if fitted else 3))
        yield f"{prefix}records.jsonl", records(source, 12 if fitted else 3)
        yield f"{prefix}frames.csv", sequences(source, 8 if fitted else 2)
        yield from plink(source, f"{prefix}people", 16 if fitted else 4, swapped=not fitted)
    yield "reduced.csv", plain(source, 3, 3)
    yield "many-points.csv", plain(source, 260, 6)
    yield "vectors.jsonl", text(
        json.dumps({name: [float(value) for value in point(source, row % 3, 6)] for name in ["first", "second"]}) for row in range(4))
    for prefix, names in [("", CLASSES), ("new-", ["tölgy", "elm", "ash"])]:
        rows = plans(source, 5 if prefix else 12, names)
        yield f"{prefix}plans.csv", text(["id,a,plan,floor", *rows])
        yield f"{prefix}bare-plans.csv", text(rows)
    yield "steep.csv", steep(source, 700)
    yield "new-steep.csv", steep(source, 3)
    yield "twins.csv", twins(source, offset=0)
    yield "far-twins.csv", twins(source, offset=100_000)
    yield "empty-rows.svm", sparse(random.Random(2), 20, 24) + text(["0"] * 3)
    yield "repeated-points.csv", plain(random.Random(3), 270, 6) + plain(random.Random(3), 90, 6)
    yield "some-rows.txt", text(map(str, range(0, 360, 17)))


def main() -> None:
    lowdim = Path(shutil.which(sys.argv[1]) or sys.argv[1]).resolve()
    os.chdir(FOLDER)
    Path("inputs").mkdir(exist_ok=True)
    for name, content in inputs():
        if not (path := Path("inputs", name)).exists():
            path.write_bytes(content)
    lines = [line.split() for line in Path("commands.txt").read_text(encoding="utf-8").splitlines() if line and not line.startswith("#")]
    # Several lines may make one file between them.
    for words in [words for words in lines if not Path(words[-1]).exists()]:
        Path(words[-1]).parent.mkdir(exist_ok=True)
        subprocess.run([str(lowdim), *words, "--quiet"], check=True)


if __name__ == "__main__":
    main()
