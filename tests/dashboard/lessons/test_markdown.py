"""Ordinary Markdown and TeX, as a lecturer writes them."""

import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from latex2mathml.symbols_parser import parse_symbols
from scipy.stats import norm

from dashboard.lessons import tex
from dashboard.lessons.page import step_html
from dashboard.lessons.reading import load_lessons, read_lesson
from dashboard.recording.plan import Plan
from esn2core import InputError
from tests.dashboard.screen import plain


def step(body):
    (only,) = read_lesson(f"# Mine\n## First\n{body}\n", "mine.md", ("other",)).steps
    return only


def outline(body):
    """The text, with each formula as its letters in brackets."""
    first = step(body)
    assert first.warnings == ()
    html = re.sub(
        "<math.*?</math>", lambda m: f"[{re.sub('<.*?>|&Apply.*?;', '', m[0])}]", first.text
    )
    return " ".join(plain(html).split())


@pytest.mark.parametrize(
    ("body", "shown"),
    [
        (r"$a \not= b$ and \(x \not\in A\)", "[a≠b] and [x∉A]"),
        (r"$\mathbf{0}$, $\pmb{x}$", "[𝟎], [𝒙]"),
        ("It is\n$$\na\n+ b\n\n= c\n$$\nso.", "It is [a+b=c] so."),
        ("$$\na\n=\nb\n$$", "[a=b]"),
        ("- one\n  $$a\n  - b$$\n- two", "one [a−b] two"),
        ("\\[\nx\n\\]\nbut \\[0, 1\\]", "[x] but [0, 1]"),
        ("\\begin{align*}\na &= 1 \\\\\n&= 2\n\\end{align*}", "[a=1=2]"),
        ("\\begin{eqnarray*}a &=& 1 \\\\ &\\le& 2\\end{eqnarray*}", "[a=1≤2]"),
        ("$$\\begin{split}a &= 1\\end{split}$$", "[a=1]"),
        ("See @eq-f.\n\n$$f$$ {#eq-f}\n\nProse \\eqref{eq-f}.", "See [(1)]. [f(1)] Prose [(1)]."),
        (r"$$\arg\max_a \tag{7}$$", "[argmaxa(7)]"),
        (r"$\text{if $y > 0$ in 5\% of a_b} \mbox{ so}$", "[if y>0 in 5% of a_b so]"),
        ("$50%$, $ x $, $ 2 $, $\\pm$3 and $2 + x $.", "[50%], [x], [2], [±]3 and [2+x]."),
        ("Pay $12 or $45. Then $x$, $5-$10.", "Pay $12 or $45. Then [x], $5-$10."),
        ("Pay 3$ or 4$.", "Pay 3$ or 4$."),
        ("Pay $5 for `a$b`.", "Pay $5 for a$b."),
        ("\\newcommand{\\R}{Q}\n\\DeclareMathOperator{\\tr}{tr}\n\n$\\tr\\R$", "[trQ]"),
        (r"$\frac{{a}}{{b}}$ `{{ mean1 }}` $m = {{ mean1 }}$", "[ab] {{ mean1 }} [m=0.237]"),
        ("| a | b |\n|-|-|\n| $|x|$ | $\\|y\\|$ |\n| $5 | $6 |", "a b [|x|] [‖y‖] $5 $6"),
        ("```r\n## fit\nPlots: pie\n<!-- a -->\n```", "## fit Plots: pie <!-- a -->"),
        ("A <!-- 42\n\n## Hidden\nReveal: 42 --> B", "A B"),
        ("Setup: tau=1 <!-- 42\n42 -->\nControls: tau <!-- 42 -->\nB", "B"),
        ("::: {.callout-tip}\nLook.\n:::\n> [!NOTE]\n> So.", "Tip Look. Note. So."),
        ("::: {.callout-note}\n## Mind\nA[^n]\n:::\n\n[^n]: See $x$.", "Mind A1 1 See [x]."),
    ],
)  # fmt: skip
def test_it_shows_as_in_latex_and_pandoc(body, shown):
    assert outline(body).replace(" ", "") == shown.replace(" ", "")


def test_text_in_a_formula_keeps_its_spaces():
    assert "in 5% of rows" in plain(step(r"$\text{in 5\% of rows}$").text).replace("\xa0", " ")


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{\substack{a\\b}} \smash{x} \mathclap{y} \textnormal{z} \hbox{w} \strut \varliminf",
        r"\pmatrix{a & b \cr c & d} \cases{1 & x} \begin{smallmatrix}a\end{smallmatrix}",
        r"\begin{pmatrix*}[r]a\end{pmatrix*} \begin{array}{@{}l@{}}a\end{array} \fbox{a b}",
        r"\begin{alignat*}{2}a&=b\end{alignat*}",
        r"\root 3 \of {x} \verb|a_b| \unicode{x41} \raise 1pt {a} {a \above 1pt b} \LaTeX",
        r"\color{#f00} \mathop{\arg\max}\limits_a \widetilde{xy} \cancel{x} \boxed{y} α₁",
    ],
)
def test_the_commands_of_the_earlier_converter_still_work(formula):
    assert tex.convert([(formula, True)])[0].problem == ""


def test_every_symbol_of_the_earlier_converter_still_has_a_name():
    names = [
        name
        for name, code in parse_symbols().items()
        if re.fullmatch(r"\\[a-zA-Z]+", name)
        and unicodedata.category(letter := chr(int(code, 16)))[0] != "M"
        and letter not in "^~\\"
    ]
    results = tex.convert([(f"{name}{{a}}{{b}}", False) for name in names])
    assert [result.problem for result in results if "Unknown" in result.problem] == []


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("A\nB $\\alpah$", 4, r"\alpah"),
        ("$$\na\n$$\nB $a_1_2$", 6, "Duplicate subscript"),
        ("See \\eqref{gone}.", 3, "gone"),
        ("**Setup:** alpha1=0", 3, "plain “Setup:”"),
        ("A\n\n- Predict: What?", 5, "plain “Predict:”"),
        ("::: note\nReveal: 0\n:::", 4, "plain “Reveal:”"),
        ("Controls: α₁ and τ.", 3, "Controls has no α₁"),
        ("[1](set: tau=1)", 3, "cannot be clicked"),
        ("{{ mean1 at tau=2 }}", 3, "not computed"),
        ("A <!-- secret", 3, "no --> closes"),
        ("$$ a\nPlots: matrix\nB", 3, "no $$ closes"),
        ("A\n\n[^1]: Lost.", 5, "footnote [^1]"),
        ("|a|b|\n|-|-|\n|1|2|3|", 5, "extra cells"),
        ("::: note\nA\n\n## Second\nB", 3, "closing :::"),
        ("[there](gone.md)", 3, "no lesson gone"),
        ("Plots: matrix\nPlots: atlas", 4, "replaces the one on line 3"),
    ],
)
def test_a_warning_names_its_file_and_line(body, line, cause):
    (warning,) = step(body).warnings
    assert warning.startswith(f"mine.md, line {line}: ")
    assert cause in warning


def test_a_formula_that_cannot_be_set_shows_its_tex():
    assert r"$\alpah &lt;b&gt;$" in step(r"$\alpah <b>$").text


def test_text_below_a_setup_is_shown_and_the_setup_holds():
    first = step("{{ share }}\nSetup: tau=-2&\n  alpha1 = 0\n&tau_values=1 2\n\nWhat happens?")
    assert plain(first.text).split() == [f"{norm.cdf(-2):.4f}", "What", "happens?"]
    assert (first.setup["tau_values"], first.setup["point"].alpha1) == ((1, 2), 0)
    assert step("- a\nPlots:\n matrix,\n atlas\nWords.").plots == ("matrix", "atlas")


@pytest.mark.parametrize(
    ("head", "title"),
    [
        ("---\ntitle: 'The slant $\\alpha_1$'\nauthor: x\n---\n", "The slant α₁"),
        ("---\ntitle: Slant\n---\n# Slant\n", "Slant"),
        ("---\nformat: html\n---\n<!-- a -->\n# Slant {#top}\n", "Slant"),
    ],
)
def test_the_title_may_come_from_front_matter(head, title):
    lesson = read_lesson(f"{head}## A $n^2$ {{.unnumbered}}\n")
    assert (lesson.title, lesson.steps[0].text, lesson.warnings) == (title, "", ())
    assert (lesson.steps[0].title, "<msup>" in lesson.steps[0].heading.html) == ("A n^2", True)


def test_macros_and_labels_last_through_a_lesson_and_no_further():
    first, second = read_lesson("# L\n## A\n$\\def\\Ex{Q}$\n## B\n$\\Ex$").steps
    assert (first.text, "<mi>Q</mi>" in second.text) == ("", True)
    assert len(step(r"$\Ex$").warnings) == 1


def test_a_footnote_of_the_reveal_stays_in_the_reveal():
    first = step("Predict: Why?\nReveal: So.[^a]\n\n[^a]: Forty-two.")
    before, _, hidden = step_html(first, 1, 1).partition("<details>")
    assert ("Forty-two" in before, "Forty-two" in hidden) == (False, True)


@pytest.mark.parametrize(
    ("address", "keys"),
    [
        ("other.md", "lesson=other&amp;step=1"),
        ("./other.html#step=2", "lesson=other&amp;step=2"),
        ("?view=learn&lesson=other", "step=1&amp;lesson=other"),
        ("#first", "lesson=mine&amp;step=1"),
    ],
)
def test_a_link_to_a_lesson_leads_to_its_step(address, keys):
    assert f'href="?view=learn&amp;{keys}" data-values="{keys}"' in step(f"[a]({address})").text


def test_a_slider_is_found_in_either_spelling_but_not_in_code():
    plans = [
        Plan(first, first.opening)
        for name in ("α₁", r"$\alpha_1$")
        for first in [step(f"```\nα₁ = 1.234\n```\nDo: Drag {name} to 2.35.")]
    ]
    assert plans[0].sliders == plans[1].sliders
    ((_, stops, _),) = plans[1].sliders
    assert (2.35 in stops, 1.234 in stops) == (True, False)


def test_a_folder_may_come_from_a_mac(tmp_path):
    (tmp_path / "Mine.MD").write_text("# Mine\n## A\n")
    (tmp_path / "._Mine.md").write_bytes(b"\x00\x05\x16\x07\xff")
    lessons, problems = load_lessons(tmp_path, [])
    assert (list(lessons), problems) == (["Mine"], [])


PIECES = [
    *("\n", "\n\n", " ", "$", "$$", "\\[", "\\]", "\\(", "\\)", "\\", "|", "\n|-|-|\n", "`", "```"),
    *(
        "<!--",
        "-->",
        "## ",
        "- ",
        "> ",
        "::: a",
        ":::",
        "[^1]",
        "[^1]: ",
        "^[",
        "[",
        "](",
        ")",
        "]",
    ),
    *("Do:", "Reveal: ", "Answer:", "Setup:", "Plots: ", "{{", "}}", "det", "1", "x", "<b>", "//["),
    *("\\begin{align}", "\\end{align}", "\\text{", "}", "%", "---", "![", "#", "\t"),
]


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=14))
def test_any_text_opens_or_is_refused_at_a_line(pieces):
    try:
        steps = read_lesson(f"# L\n## A\n{''.join(pieces)}", "mine.md").steps
    except InputError as error:
        problems = [str(error)]
    else:
        problems = [warning for each in steps for warning in each.warnings]
        assert not any("<b>" in step_html(each, 1, 1) for each in steps)
    assert all(re.match(r"mine\.md, line \d+: ", problem) for problem in problems)
