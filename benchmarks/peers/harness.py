"""Times contenders in turn, so that a noisy machine slows them all alike, and prints ratios of medians."""
import functools
import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ARTIFACTS = Path(__file__).resolve().parents[2] / "artifacts"
FILES = ARTIFACTS / "benchmark-files"
WORKER = ["dotnet", str(ARTIFACTS / "bin/Lowdim.Benchmarks/release/Lowdim.Benchmarks.dll")]
LOWDIM = ["dotnet", str(ARTIFACTS / "bin/Lowdim.Cli/release/Lowdim.Cli.dll")]

Contender = Callable[[], float]
"""Does the work once and returns the seconds that it took."""

SUITES: dict[str, Callable[[], None]] = {}


class Settings:
    rounds = 5


def suite(function: Callable[[], None]) -> Callable[[], None]:
    SUITES[function.__name__.replace("_", "-")] = function
    return function


def file(name: str) -> Path:
    FILES.mkdir(parents=True, exist_ok=True)
    return FILES / name


def timed(work: Callable[[], object]) -> Contender:
    def contender() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start
    return contender


@contextmanager
def worker(*arguments: object, processors: int = 2) -> Iterator[Contender]:
    """A workload of the library, in a process that loads its input once. It saves its output on leaving."""
    command, environment = [*WORKER, *map(str, arguments)], os.environ | {"DOTNET_PROCESSOR_COUNT": str(processors)}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment) as process:
        requests, answers = process.stdin, process.stdout
        assert requests is not None and answers is not None

        def contender() -> float:
            assert requests is not None and answers is not None
            print("run", file=requests, flush=True)
            return float(answers.readline())

        require(answers.readline().strip() == "ready", f"the worker for {arguments[0]} starts")
        yield contender
    require(process.returncode == 0, f"the worker for {arguments[0]} ends well")


class Process:
    """A whole program as a contender. It remembers its output and the most memory that it took."""

    def __init__(self, *arguments: object) -> None:
        self.arguments = list(map(str, arguments))
        self.megabytes = 0.0
        self.output = ""

    def __call__(self) -> float:
        # A child of this large process would be charged with its memory; a child of the small `time` is not.
        usage = file("usage.txt")
        start = time.perf_counter()
        result = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", usage, *self.arguments], capture_output=True, text=True)
        seconds = time.perf_counter() - start
        require(result.returncode == 0, f"{' '.join(self.arguments)} succeeds: {result.stderr}")
        self.megabytes = max(self.megabytes, int(usage.read_text()) * 1024 / 1e6)
        self.output = result.stdout
        return seconds


def output_of(*arguments: object) -> str:
    process = Process(*arguments)
    process()
    return process.output


def race(contenders: Mapping[str, Contender]) -> dict[str, float]:
    """The median seconds of each contender, after one round to warm up."""
    times: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(1 + Settings.rounds):
        for name, contender in contenders.items():
            time.sleep(0.1)  # The threads of the last contender spin for a moment before they sleep.
            times[name].append(contender())
    return {name: statistics.median(seconds[1:]) for name, seconds in times.items()}


@dataclass(frozen=True)
class Limits:
    operations: float
    bytes: float
    vector_bits: int


@functools.cache
def machine_limits() -> Limits:
    operations, bandwidth, bits = subprocess.run([*WORKER, "limits"], capture_output=True, text=True, check=True).stdout.split()
    return Limits(float(operations), float(bandwidth), int(bits))


def share_of_machine(seconds: float, operations: float, moved_bytes: float) -> str:
    """An operation is one add or one multiply-add that the algorithm needs; bytes are its input and output."""
    limits = machine_limits()
    arithmetic, memory = operations / seconds / limits.operations, moved_bytes / seconds / limits.bytes
    return f"{arithmetic:.0%} of FMA peak" if arithmetic > memory else f"{memory:.0%} of memory bandwidth"


def report(name: str, seconds: float, peer_seconds: float, target: float | None, *notes: str) -> None:
    ratio = peer_seconds / seconds
    verdict = "" if target is None else f" (target {target:g}x{'' if ratio >= target else ', MISSED'})"
    print(f"  {name}: {seconds:.3f} s beside {peer_seconds:.3f} s = {ratio:.2f}x{verdict}", *notes, sep="; ", flush=True)


def memory(process: Process, limit: float) -> str:
    return f"{process.megabytes:.0f} MB (limit {limit:g}{'' if process.megabytes < limit else ', MISSED'})"


def require(holds: object, what: str) -> None:
    """A time means nothing if the output is wrong."""
    if not holds:
        raise SystemExit(f"It is not true that {what}.")
