"""The time of a fit beside R's, and its growth with the number of rows, as ratios from one run.

    OPENBLAS_NUM_THREADS=1 python benchmarks/fitting.py [--only peer|growth]

The peer is sn::msn.mle, a local search with tau = 0, and needs Rscript with the package sn. Times
are CPU times, and memory is the peak that Python and NumPy allocate beyond the sample. The exit
status is 1 if a fit takes more than its allowed multiple of the peer's time.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.distribution import ESN
from esn2core.fitting import analyse, fit, profile_tau

Task = Callable[[FloatArray], object]

MODELS = {
    "the paper's example": ESN.from_dp([0, 0, 1, 0.6, 1, 2, 3, 1]),
    "sharp cut-off": ESN.from_dp([0, 0, 1, 0.6, 1, 400, 600, -1]),
    "normal": ESN.from_dp([0, 0, 1, 0.6, 1, 0, 0, 0]),
    "skew-normal": ESN.from_dp([0, 0, 1, 0.6, 1, 2, 3, 0]),
    "low tau": ESN.from_dp([0, 0, 1, 0.3, 1, 8, 3, -4]),
}
TASKS: dict[str, Task] = {
    "tau held": lambda y: fit(y, 0),
    "fit": fit,
    "penalised": lambda y: fit(y, penalised=True),
    "profile": profile_tau,
    "analyse": analyse,
}
ALLOWED_RATIOS = {"tau held": 3, "fit": 20}
SAMPLES = 9
SIZES = (200, 10_000, 100_000, 1_000_000)


def seconds(task: Task, y: FloatArray) -> float:
    start = time.process_time()
    task(y)
    return time.process_time() - start


def peak_bytes(task: Task, y: FloatArray) -> int:
    tracemalloc.start()
    task(y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@contextmanager
def peer() -> Iterator[Callable[[FloatArray], float]]:
    """A function that times R on a sample. R stays open, so that the two take turns."""
    if shutil.which("Rscript") is None:
        sys.exit("Rscript is not on the path; on Debian, install r-cran-sn")
    command, pipe = ["Rscript", str(Path(__file__).with_suffix(".R"))], subprocess.PIPE
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as r,
    ):

        def peer_seconds(y: FloatArray) -> float:
            assert r.stdin is not None
            assert r.stdout is not None
            path = Path(folder, "sample.csv")
            np.savetxt(path, y, delimiter=",")
            print(path, file=r.stdin, flush=True)
            return float(r.stdout.readline() or sys.exit("R failed"))

        yield peer_seconds


def beside_peer() -> bool:
    """Print the times at 200 rows; return whether all are within their allowed ratios."""
    print(f"200 rows, median of {SAMPLES} samples: ms, and the ratio to sn::msn.mle")
    print(f"  {'':20}{'msn.mle':>8}" + "".join(f"{name:>16}" for name in TASKS))
    allowed = True
    with peer() as peer_seconds:
        for _ in range(2):  # lets R compile its functions
            peer_seconds(MODELS["normal"].rvs(200, random_state=0))
        for name, model in MODELS.items():
            samples = [model.rvs(200, random_state=seed) for seed in range(SAMPLES)]
            times = [[peer_seconds(y), *(seconds(t, y) for t in TASKS.values())] for y in samples]
            theirs, *ours = 1000 * np.median(times, axis=0)
            cells = "".join(f"{ms:9.1f}{ms / theirs:5.1f} x" for ms in ours)
            print(f"  {name:20}{theirs:8.1f}{cells}")
            ratios = dict(zip(TASKS, np.array(ours) / theirs, strict=True))
            allowed &= all(ratios[task] <= most for task, most in ALLOWED_RATIOS.items())
    return allowed


def growth(task_name: str, model_names: list[str]) -> None:
    print(f"\n{task_name}; ratios are for one row, against {SIZES[1]:,} rows (linear: 1 or less)")
    task = TASKS[task_name]
    for name in model_names:
        print(f"  {name}")
        samples = [MODELS[name].rvs(n, random_state=0) for n in SIZES]
        costs = np.array([(seconds(task, y), peak_bytes(task, y)) for y in samples])
        per_row = costs / np.array(SIZES)[:, None]
        for n, cost, row in zip(SIZES, costs, per_row, strict=True):
            ratio = row / per_row[1]
            print(
                f"  {n:11,} rows {cost[0]:6.2f} s {1e6 * row[0]:7.1f} us a row {ratio[0]:5.2f} x"
                f" {cost[1] / 1e6:7.1f} MB {ratio[1]:5.2f} x"
            )


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the fits.")
    parser.add_argument("--only", choices=["peer", "growth"], help="run one of the two parts")
    only = parser.parse_args().only
    analyse(MODELS["normal"].rvs(200, random_state=0))  # loads what is imported on first use
    allowed = only == "growth" or beside_peer()
    if only != "peer":
        growth("fit", list(MODELS)[:3])
        growth("analyse", list(MODELS)[:1])
    return 0 if allowed else 1


if __name__ == "__main__":
    sys.exit(main())
