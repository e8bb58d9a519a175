import pytest

from dashboard.components.source import missing_codes, preview_html
from dashboard.state.data.upload import Preview
from esn2core.samples import read_table


@pytest.mark.parametrize(
    ("typed", "codes"),
    [
        ("-200", ["-200"]),
        ("-99,9", ["-99,9"]),
        ("-999; not done;", ["-999", "not done"]),
        ("-99, n.d.", ["-99", "n.d."]),
        ("-99,-999", ["-99", "-999"]),
        ("-99 -999 77", ["-99", "-999", "77"]),
    ],
)
def test_typed_missing_codes_are_parted(typed, codes):
    assert missing_codes(typed) == codes


def test_the_preview_escapes_and_cuts_a_wide_table():
    names = ["<b>", "w" * 500, *(f"c{i}" for i in range(98))]
    rows = [["<i>x</i>", *(str(i * j % 7) for j in range(1, 100))] for i in range(8)]
    content = "\n".join(map(",".join, [names, *rows])).encode()
    shown = preview_html(Preview.of("<u>.csv", read_table(content, "x")), ("c0",))
    assert not any(tag in shown for tag in ("<b>", "<i>", "<u>", "w" * 41))
    assert "&lt;b&gt;</bdi> <small>(text)" in shown
    assert "40 of 100 columns" in shown
    assert (shown.count("<td"), shown.count('class="chosen"')) == (5 * 40, 6)
