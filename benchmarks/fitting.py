"""The time of a fit beside R's, and its growth with the number of rows, as ratios from one run.

    OPENBLAS_NUM_THREADS=1 python benchmarks/fitting.py [--only peer|growth]

The peers are sn::msn.mle and, with covariates, sn::selm. Both are local searches with tau = 0, and
need Rscript with the package sn. Times are CPU times, and memory is the peak that Python and NumPy
allocate beyond the sample; tracing it slows the small samples. The exit status is 1 if a fit takes
more than its allowed multiple of the peer's time.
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
from functools import partial
from pathlib import Path

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.distribution import ESN
from esn2core.fitting import analyse, fit, profile_tau

Task = Callable[..., object]
Data = tuple[FloatArray, FloatArray]  # the covariates, which may be none, and y

MODELS = {
    "the paper's example": ESN.from_dp([0, 0, 1, 0.6, 1, 2, 3, 1]),
    "sharp cut-off": ESN.from_dp([0, 0, 1, 0.6, 1, 400, 600, -1]),
    "normal": ESN.from_dp([0, 0, 1, 0.6, 1, 0, 0, 0]),
    "skew-normal": ESN.from_dp([0, 0, 1, 0.6, 1, 2, 3, 0]),
    "low tau": ESN.from_dp([0, 0, 1, 0.3, 1, 8, 3, -4]),
}
TASKS: dict[str, Task] = {
    "tau held": partial(fit, tau=0),
    "fit": fit,
    "penalised": partial(fit, penalised=True),
    "profile": profile_tau,
    "analyse": analyse,
}
ALLOWED_RATIOS = {0: {"tau held": 3, "fit": 20}, 3: {"tau held": 1, "fit": 10}}  # by covariates
SAMPLES = 9
SIZES = (10_000, 100_000, 1_000_000)


def draw(model: ESN, n: int, n_covariates: int, seed: int) -> Data:
    x = np.random.default_rng([seed, n_covariates]).standard_normal((n, n_covariates))
    return x, model.rvs(n, random_state=seed) + x.sum(axis=1, keepdims=True)


def seconds(task: Task, data: Data) -> float:
    start = time.process_time()
    task(data[1], covariates=data[0] if data[0].size else None)
    return time.process_time() - start


def cost(task: Task, data: Data) -> tuple[float, int]:
    """Seconds, and the peak of memory."""
    tracemalloc.start()
    spent, peak = seconds(task, data), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return spent, peak


@contextmanager
def peer() -> Iterator[Callable[[Data], float]]:
    """A function that times R on a sample. R stays open, so that the two take turns."""
    if shutil.which("Rscript") is None:
        sys.exit("Rscript is not on the path; on Debian, install r-cran-sn")
    command, pipe = ["Rscript", str(Path(__file__).with_suffix(".R"))], subprocess.PIPE
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as r,
    ):

        def peer_seconds(data: Data) -> float:
            assert r.stdin is not None
            assert r.stdout is not None
            path = Path(folder, "sample.csv")
            np.savetxt(path, np.hstack(data), delimiter=",")
            print(data[0].shape[1], path, file=r.stdin, flush=True)
            return float(r.stdout.readline() or sys.exit("R failed"))

        yield peer_seconds


def beside_peer(k: int, n_covariates: int) -> bool:
    """Print the times at 200 rows; return whether all are within their allowed ratios."""
    print(
        f"200 rows, k = {k}, {n_covariates} covariates; "
        f"median of {SAMPLES}: ms, and the ratio to the peer"
    )
    tasks = {
        name: task
        for name, task in TASKS.items()
        if not n_covariates or name not in ("penalised", "profile")
    }
    print(f"  {'':20}{'peer':>8}" + "".join(f"{name:>16}" for name in tasks))
    allowed = True
    with peer() as peer_seconds:
        for name, model in MODELS.items():
            samples = [
                draw(model.marginal([1, 0][:k]), 200, n_covariates, seed) for seed in range(SAMPLES)
            ]
            peer_seconds(samples[0])  # lets R compile its functions
            times = [[peer_seconds(s), *(seconds(t, s) for t in tasks.values())] for s in samples]
            theirs, *ours = 1000 * np.median(times, axis=0)
            cells = "".join(f"{ms:9.1f}{ms / theirs:5.1f} x" for ms in ours)
            print(f"  {name:20}{theirs:8.1f}{cells}", flush=True)
            ratios = dict(zip(tasks, np.array(ours) / theirs, strict=True))
            allowed &= all(
                ratios[task] <= most for task, most in ALLOWED_RATIOS[n_covariates].items()
            )
    return allowed


def growth(task_name: str, model_name: str, k: int, n_covariates: int) -> None:
    print(
        f"{task_name}, {model_name}, k = {k}, {n_covariates} covariates; cost per row (linear: 1)"
    )
    model, first = MODELS[model_name].marginal([1, 0][:k]), None
    for n in SIZES:
        spent = np.array(cost(TASKS[task_name], draw(model, n, n_covariates, 0)))
        first = spent / n if first is None else first
        times, memory = spent / n / first
        size = f"{spent[1] / 1e6:7.1f} MB {memory:5.2f} x"
        print(f"  {n:9,} rows {spent[0]:7.2f} s {times:5.2f} x {size}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the fits.")
    parser.add_argument("--only", choices=["peer", "growth"], help="run one of the two parts")
    only = parser.parse_args().only
    analyse(MODELS["normal"].rvs(200, random_state=0))  # loads what is imported on first use
    allowed = only == "growth" or min(
        beside_peer(k, n_covariates) for k, n_covariates in ((2, 0), (1, 3), (2, 3))
    )
    if only != "peer":
        for k, n_covariates in ((2, 0), (1, 10)):
            for name in list(MODELS)[:3]:
                growth("fit", name, k, n_covariates)
            growth("analyse", "the paper's example", k, n_covariates)
    return 0 if allowed else 1


if __name__ == "__main__":
    sys.exit(main())
