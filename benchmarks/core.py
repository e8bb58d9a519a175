"""The speed of the information core, as ratios to its R peers in the same run.

    OPENBLAS_NUM_THREADS=1 python benchmarks/core.py [--paper PAPER.tex]

It needs Rscript with the package sn, and cubature for --paper. Times are CPU times on fresh
random points of the sliders' range. The exit status is 1 if a target is missed.
"""

import argparse
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.exploration import atlas
from esn2core.information import expected_information, log_det_information
from esn2core.precision import log_information_eigenvalues, standard_errors

RNG = np.random.default_rng()
ROUNDS = 5


def slider_points(count: int) -> FloatArray:
    dp = RNG.uniform(-10, 10, (count, 8))
    dp[:, [2, 4]] = RNG.uniform(0.1, 10, (count, 2))
    dp[:, 3] = RNG.uniform(-0.99, 0.99, count) * np.sqrt(dp[:, 2] * dp[:, 4])
    return dp


def seconds_per_point(call: Callable[[FloatArray], object], count: int, repeats: int) -> float:
    """The median over repeats, each on new points."""
    times = []
    for _ in range(repeats):
        points = slider_points(count)
        start = time.process_time()
        call(points)
        times.append((time.process_time() - start) / count)
    return float(np.median(times))


def paper_code(source: Path) -> str:
    """The listing in the paper's LaTeX source that defines esn2.Einfo."""
    text = source.read_text(encoding="utf-8", errors="replace")
    for listing in re.findall(r"\\begin\{verbatim\}(.*?)\\end\{verbatim\}", text, re.DOTALL):
        if re.search(r"esn2\.Einfo\s*<-\s*function", listing):
            return str(listing)
    sys.exit(f"{source} has no listing that defines esn2.Einfo")


def peer_seconds(paper: Path | None) -> dict[str, float]:
    if shutil.which("Rscript") is None:
        sys.exit("Rscript is not on the path; on Debian, install r-cran-sn and r-cran-cubature")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "points.csv")]
        np.savetxt(files[0], slider_points(500), delimiter=",")
        if paper is not None:
            files.append(Path(folder, "paper.R"))
            files[1].write_text(paper_code(paper), encoding="utf-8")
        command = ["Rscript", str(Path(__file__).with_suffix(".R")), *map(str, files)]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        sys.exit(f"R failed:\n{result.stderr}")
    return {name: float(value) for name, value in map(str.split, result.stdout.splitlines())}


def one_matrix_against_r(paper: Path | None) -> tuple[dict[str, float], float, list[float]]:
    """R's times, our time, and each round's ratio. Alternating evens out drift in the machine."""
    peers, ours = [], []
    for turn in range(ROUNDS):
        peers.append(peer_seconds(None if turn else paper))
        ours.append(
            seconds_per_point(lambda dps: [expected_information(dp) for dp in dps], 5000, 1)
        )
    theirs = [seconds["sn"] for seconds in peers]
    speedups = np.divide(theirs, ours).tolist()
    return peers[0] | {"sn": float(np.median(theirs))}, float(np.median(ours)), speedups


def costs_beside_direct() -> dict[str, float]:
    """The time for 10,000 points in centred and cumulant coordinates, relative to direct ones."""
    functions: list[Callable[..., object]] = [
        expected_information,
        log_det_information,
        standard_errors,
    ]
    costs = {}
    for function in functions:
        calls = [partial(function, coordinates=name) for name in ("direct", "centred", "cumulant")]
        times = np.array([[seconds_per_point(call, 10_000, 1) for call in calls] for _ in range(7)])
        centred, cumulant = np.median(times[:, 1:] / times[:, :1], axis=0).tolist()
        costs[f"centred {function.__name__}"] = centred
        costs[f"cumulant {function.__name__}"] = cumulant
    return costs


def costs_with_known() -> dict[str, float]:
    """The longest time for 10,000 points with parameters known, relative to none known."""
    functions: list[Callable[..., object]] = [
        expected_information,
        log_det_information,
        standard_errors,
        log_information_eigenvalues,
    ]
    costs = {}
    for function in functions:
        calls = [partial(function, known=names) for names in ((), "xi1", "xi", ("Omega", "tau"))]
        times = np.array([[seconds_per_point(call, 10_000, 1) for call in calls] for _ in range(7)])
        costs[function.__name__] = float(np.median(times[:, 1:] / times[:, :1], axis=0).max())
    return costs


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def report_plot_work(peer: float) -> None:
    """Time the computations that one step of a slider needs."""
    start = time.process_time()
    atlas.warm_up()
    print(f"building the atlas: {time.process_time() - start:.2f} s")
    line, decades = np.linspace(-10, 10, 200), np.geomspace(1e-3, 1e3, 80)
    side = np.linspace(-10, 10, 80)
    plane = np.hypot(side, side[:, None])

    def eigenvalues(dp: FloatArray) -> None:
        batch = np.repeat(dp, 50, axis=0)
        batch[:, 5:7] = np.geomspace(1e-3, 500, 50)[:, None]
        log_information_eigenvalues(batch)

    tasks: dict[str, Callable[[FloatArray], object]] = {
        "eigenvalues at 50 values of alpha*": eigenvalues,
        "12 curves of 200 points": lambda dp: atlas.log_canonical_det(decades[30:42, None], line),
        "80x80 map at one tau": lambda dp: atlas.log_canonical_det(plane, dp[0, -1]),
        "80x80 map over alpha*, tau": lambda dp: atlas.log_canonical_det(decades, side[:, None]),
    }
    for name, task in tasks.items():
        seconds = seconds_per_point(task, 1, 100)
        print(f"{name}: {seconds * 1e3:.2f} ms, {seconds / peer:.2f} of one sn.infoMv")


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the information core against R.")
    parser.add_argument("--paper", type=Path, help="the paper's LaTeX source, to time esn2.Einfo")
    paper = parser.parse_args().paper
    if paper is not None and not paper.is_file():
        parser.error(f"--paper must be a file, got {paper}")

    peers, single, speedups = one_matrix_against_r(paper)
    batch = seconds_per_point(expected_information, 10_000, 5)
    tenth = seconds_per_point(log_det_information, 100_000, 3)
    million = seconds_per_point(log_det_information, 1_000_000, 1)
    peer, megabytes = peers["sn"], peak_megabytes()

    print(f"sn.infoMv: {peer * 1e3:.2f} ms")
    targets = {
        f"one matrix: {single * 1e6:.0f} us, {np.median(speedups):.0f} times faster, from "
        f"{min(speedups):.0f} to {max(speedups):.0f} in {ROUNDS} rounds (target 10)": (
            min(speedups) >= 10
        ),
        f"batch of 10,000: {batch * 1e6:.1f} us each, {peer / batch:.0f} times faster "
        "(target 150)": peer / batch >= 150,
        f"1,000,000 log-determinants: {million * 1e6:.1f} s, {million / tenth:.2f} times the cost "
        "per point of 100,000 (target 1.5)": million / tenth <= 1.5,
        f"peak memory of the process: {megabytes:.0f} MB (target 500)": megabytes < 500,
    }
    for name, cost in costs_beside_direct().items():
        targets[f"batch of {name}: {cost:.2f} times the direct (target 3)"] = cost <= 3
    for name, cost in costs_with_known().items():
        targets[f"{name}, parameters known: {cost:.2f} times the cost (target 5)"] = cost <= 5
    for line, met in targets.items():
        print(line if met else f"{line}  MISSED")
    if "paper" in peers:
        seconds = peers["paper"]
        print(
            f"the paper's esn2.Einfo on its example: {seconds:.2f} s, {seconds / single:,.0f} "
            f"times one matrix, {seconds / batch:,.0f} times a matrix in a batch"
        )
    report_plot_work(peer)
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
