"""A plot's description, beside the core's own numbers."""

import re

import numpy as np
import pytest

from dashboard.contents.registry import content_of
from dashboard.notation import count, from_log, read_number
from dashboard.rendering.description import describe, matrix_cells
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import log_det_information, sample_size, scaled_information

POINT = Point(Omega12=0, alpha1=1.5, alpha2=0, tau=0)


def described(name, point=POINT, **options):
    return describe(content_of(name, State(point=point, **options)).drawn())


def test_a_curve_gives_its_mark_its_peaks_and_where_it_vanishes():
    words = described("det-alpha")
    assert f"α₁ = 1.50 and det I = {from_log(float(log_det_information(POINT)), 3)}." in words
    assert "falls off the bottom near α₁ = 0." in words
    slants = np.linspace(0.1, 10, 991)
    best = slants[log_det_information([POINT._replace(alpha1=a) for a in slants]).argmax()]
    peaks = re.search(r"highest near α₁ = (\S+) and near α₁ = (\S+),", words).groups()
    assert list(map(read_number, peaks)) == pytest.approx([-best, best], abs=0.2)


def test_a_map_gives_the_exact_value_at_the_mark():
    assert count(np.log(sample_size(POINT, 0.5)[-1])) in described("atlas", maps="n")


@pytest.mark.parametrize("name", ["det-alpha", "atlas", "det-systems", "eigenvalues"])
def test_a_mark_that_stands_for_the_singularity_gives_no_false_value(name):
    words = described(name, POINT._replace(alpha1=0))
    assert not re.search("At the mark|“current” is at", words)
    assert re.search("α = 0|det I = 0", words)


def test_a_matrix_is_a_table_in_the_order_that_is_drawn():
    state = State(point=POINT, matrix_scale="unit", matrix_order="grouped", known=("Omega22",))
    header, *rows = matrix_cells(content_of("matrix", state).drawn())
    table = {row[0]: dict(zip(header[1:], row[1:], strict=True)) for row in rows}
    assert read_number(table["α₁"]["τ"]) == pytest.approx(
        scaled_information(POINT)[5, 7], abs=0.005
    )
    assert set(table["Ω₂₂"].values()) == {"known"}
