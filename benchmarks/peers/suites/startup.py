"""What a run costs before it does any work."""
import statistics
import sys

from harness import LOWDIM, Process, Settings, file, require, suite

HELP_SECONDS = 0.150


@suite
def startup() -> None:
    """Whole runs that have next to nothing to do, beside Python importing scikit-learn's projections."""
    table = file("tiny.csv")
    table.write_text("1,2,3,4\n4,0,1,2\n0,5,5,1\n")
    runs = {
        "lowdim --help": Process(*LOWDIM, "--help"),
        "lowdim project --help": Process(*LOWDIM, "project", "--help"),
        "lowdim project, 3 x 4 values": Process(*LOWDIM, "project", table, "-k", 2, "-o", file("tiny.npy")),
        "import sklearn.random_projection": Process(sys.executable, "-c", "import sklearn.random_projection"),
    }

    # Such short times scatter, so they get more rounds. The first warms the disk cache.
    rounds = [[run() for run in runs.values()] for _ in range(1 + 3 * Settings.rounds)]
    require("Commands:" in runs["lowdim --help"].output, "the help lists the commands")
    for name, times in zip(runs, zip(*rounds[1:])):
        seconds = statistics.median(times)
        verdict = f" (limit {HELP_SECONDS * 1000:.0f}{'' if seconds < HELP_SECONDS else ', MISSED'})" if name == "lowdim --help" else ""
        print(f"  {name}: {seconds * 1000:.0f} ms{verdict}", flush=True)
