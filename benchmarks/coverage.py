"""Measures how often Wald intervals and likelihood-ratio regions cover the true parameters.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.coverage [--share 0.5] [--workers 2]
"""

from benchmarks.simulation import options
from esn2core import parameter_names, sampling_experiment
from esn2core.fitting.experiment import ratios_of
from esn2core.parameters import dimension

# dp, rows, and whether tau is held. The last two points are regular.
CASES: list[tuple[list[float], int, bool]] = [
    ([0, 1, 0, 0], 200, True),
    ([0, 1, 0, 0], 2000, True),
    ([0, 0, 1, 0, 1, 0, 0, 0], 200, True),
    ([0, 0, 1, 0, 1, 0, 0, 0], 2000, True),
    ([0, 0, 1, 0.6, 1, 2, 3, 0], 2000, True),
    ([0, 1, 3, 1], 5000, False),
]
SAMPLES = 500


def main() -> None:
    chosen = options(__doc__, seed=1)
    samples = max(2, round(chosen["share"] * SAMPLES))
    settings = {"workers": chosen["workers"], "random_state": chosen["seed"]}
    print(f"{samples} samples per case. Wald is the coverage of the 95% interval of alpha1.")
    for dp, n, held in CASES:
        run = sampling_experiment(dp, n, samples, tau_known=held, **settings)
        assert run.wald_coverage is not None
        wald = run.wald_coverage[parameter_names(dimension(len(dp))).index("alpha1")]
        print(
            f"{dp!s:28} n {n:5} tau {'held' if held else 'free'}  Wald {wald:5.1%}  "
            f"ratio {ratios_of(run).covered:5.1%}  at a limit {run.share_at_limit:5.1%}",
            flush=True,
        )


if __name__ == "__main__":
    main()
