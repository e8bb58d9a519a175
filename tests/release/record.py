"""Records what a release promises and stores. Run it with that release on the path:

PYTHONPATH=CHECKOUT python -P tests/release/record.py tests/release/COMMIT
"""

import dataclasses
import inspect
import io
import json
import pickle
import sys
from collections.abc import Mapping
from enum import Enum
from pathlib import Path

import numpy as np
from pypdf import PdfReader

import esn2
import esn2core
from dashboard import cli, notebook
from dashboard.app import App
from dashboard.exports.frontier import efficiencies_csv
from dashboard.lessons.reading import load_lessons

LINK = (
    "xi1=0.5&xi2=-1&Omega11=2&Omega12=-0.3&Omega22=1.5&alpha1=4&alpha2=-1&tau=-0.5&view=learn"
    "&pin=0,0,1,0,1,1,1,0&theme=dark&text=large&alpha_scale=linear&alpha_family=alpha2"
    "&tau_values=1,2&alpha2_values=3&tau_scale=linear&alpha1_values=1,4&matrix_scale=unit"
    "&matrix_axes=canonical&matrix_order=grouped&singularity_part=cost&maps=n&target_se=0.25"
    "&eigen_along=tau&stride=-1&se_n=50&figure=7&paper_scale=log&data_part=information"
    "&source=engel&n=50&seed=3&truth=0,0,1,0,1,2,2,1&fit_tau=held&penalty=alpha&goodness=joint"
    "&repetitions=20&lesson=3-information&step=2"
    "&coordinates=cumulant&zoom=alpha1:-0.1:0.1,tau:0:2&enlarge=matrix&skewness1_values=0.2,0.3"
    "&skewness2_values=0.1&kurtosis_values=0.5,2&twin=far&twin_tau=-5&shape_n=500&det_along=tau"
    "&columns=foodexp&covariates=income&log=foodexp,income&frontier=cost&inefficiency=exponential"
    "&response=2&along=2&controls=all"
    "&known=mu,kurtosis&map_x=skewness1&map_y=correlation&target=skewness2&categorical=none"
)
FIGURE_LINK = "alpha1=4&tau=-0.5&known=xi&tau_values=1,2&alpha_scale=linear"


def arguments(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def attributes(kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = [name for name in vars(kind) if not name.startswith("_")]
    return sorted({name for name in fields + own if not name.startswith("_")})


def describe(item):
    described = {"module": item.__module__}
    if not (inspect.isclass(item) and issubclass(item, Enum | Exception)):
        described["arguments"] = arguments(item)
    if inspect.isclass(item):
        described["attributes"] = attributes(item)
        members = {name: getattr(item, name, None) for name in attributes(item)}
        described["methods"] = {k: arguments(v) for k, v in members.items() if inspect.isroutine(v)}
    return described


def flags():
    """The options of each subcommand."""
    [commands] = cli._parser()._subparsers._group_actions
    return {
        name: sorted(parser._option_string_actions) for name, parser in commands.choices.items()
    }


def plain(value):
    """A result as JSON values, through the attributes that its class has."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Exception):
        return list(value.args)
    if isinstance(value, esn2core.ESN):
        return {"dp": plain(value.dp)}
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        names = getattr(value, "_fields", None) or [f.name for f in dataclasses.fields(value)]
        return {name: plain(getattr(value, name)) for name in names if not name.startswith("_")}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return getattr(value, "value", value)


def results():
    dp = [0, 0, 1, 0.6, 1, 2, 3, 1]
    dist = esn2core.ESN.from_dp(dp)
    y = dist.rvs(60, random_state=0)
    analysis = esn2core.analyse(y)
    sample = esn2core.load_example("engel")
    return {
        "ESN": dist,
        "Analysis": analysis,
        "Fit": esn2core.fit(y, 0.0, penalised=True),
        "Limit": list(esn2core.Limit),
        "Profile": esn2core.profile_tau(y[:, 0]),
        "Comparison": analysis.comparison,
        "ModelRow": analysis.comparison.rows[1],
        "Experiment": esn2core.sampling_experiment(dp, 30, 3, random_state=0),
        "Sample": dataclasses.replace(sample, values=sample.values[:5]),
        "Block": esn2core.information_blocks([0, 0, 1, 0, 1, 0, 2, 1]),
        "WeakestDirection": esn2core.weakest_direction(dp),
        "Summary": analysis.summary,
        "InputError": esn2core.InputError("a message"),
        **{f"Analysis of {name}": result for name, result in verdicts().items()},
        **regressions(),
    }


def verdicts():
    """An analysis for each kind of evidence."""
    generator = np.random.default_rng(0)
    far = esn2core.ESN.from_dp([0, 0, 1, 0.3, 1, 8, 3, -4]).rvs(600, generator)
    skewed = esn2core.ESN(0, 1, 5, 0).rvs(200, generator)
    stray = np.append(generator.standard_normal(100), 12)
    return {
        "a far tau": esn2core.analyse(far, columns=["a", "b"]),
        "a skew-normal": esn2core.analyse(skewed, 0.0, penalised=True),
        "an outlier": esn2core.analyse(stray),
        "ties": esn2core.analyse(generator.integers(5, size=80)),
        "a misfit": esn2core.analyse(esn2core.load_example("penguins").values),
    }


def regressions():
    """Results with covariates, and a frontier for each kind of verdict."""
    generator = np.random.default_rng(1)
    x, site = generator.standard_normal(80), generator.choice(["north", "south", "west"], 80)
    noise, slack = generator.normal(0, 0.1, 80), generator.exponential(0.4, 80)
    y = 1 + 0.5 * x + 0.3 * (site == "west") + noise
    covariates = {"x": x, "site": site}
    return {
        "Sample with covariates": esn2core.load_example("penguins_by_species"),
        "Fit with covariates": esn2core.fit(y + slack, 0.0, covariates=covariates),
        "Analysis with covariates": esn2core.analyse(y + slack, covariates=covariates),
        "Analysis of two columns with covariates": esn2core.analyse(
            esn2core.load_example("penguins_by_species")
        ),
        "Frontier": esn2core.frontier(y - slack, covariates, inefficiency="half-normal"),
        "Frontier of costs": esn2core.frontier(y + slack, covariates, side="cost"),
        "Frontier of noise": esn2core.frontier(y, covariates),
    }


def predictions(stored):
    """What the stored regressions predict for two new rows."""
    new = {"x": [0.0, 2.0], "site": ["west", "north"]}
    models = {name: stored[name] for name in stored if name.startswith(("Frontier", "Fit with"))}
    models["Analysis with covariates"] = stored["Analysis with covariates"].fit
    return {name: plain(model.predict(new)) for name, model in models.items()}


def verdict_predictions(stored):
    """The quantiles that the stored verdict predicts for two new rows."""
    new = {"x": [0.0, 2.0], "site": ["west", "north"]}
    return plain(stored["Analysis with covariates"].predict_quantiles([0.1, 0.9], covariates=new))


def figure_link():
    """The link that a printed figure carries in its metadata."""
    file = io.BytesIO()
    esn2.figure("det-alpha", link=FIGURE_LINK).savefig(file, format="pdf")
    return PdfReader(file).metadata.subject


def steps():
    """The title of the step that each address of the course opens."""
    lessons, _ = load_lessons()
    return {name: [step.title for step in lesson.steps] for name, lesson in lessons.items()}


def frontier_csv(result):
    """The efficiencies of a stored frontier, as the command and the page save them."""
    rows = esn2core.Sample(np.zeros((result.fit.n, 1)), ("y",), ())
    return efficiencies_csv(result, rows)


def main(folder):
    public = {name: getattr(esn2core, name) for name in esn2core.__all__}
    public |= {name: getattr(notebook, name) for name in notebook.__all__}
    stored = results()
    app = App(dict(pair.split("=") for pair in LINK.split("&")))
    saved = []
    app._browser.save_text = lambda file, text: saved.append(text)
    app._received({"export": "json"})
    options = {k: v for k, v in app.state.param.objects().items() if k not in ("name", "point")}
    record = {
        "names": {name: describe(item) for name, item in public.items()},
        "plots": list(notebook.PLOTS),
        "flags": flags(),
        "examples": {name: plain(esn2core.load_example(name)) for name in ("engel", "penguins")},
        "link": LINK,
        "defaults": {key: plain(option.default) for key, option in options.items()},
        "choices": {k: list(v.objects) for k, v in options.items() if hasattr(v, "objects")},
        "results": {name: plain(result) for name, result in stored.items()},
        "to_dict": {k: v.to_dict() for k, v in stored.items() if hasattr(v, "to_dict")},
        "predictions": predictions(stored),
        "verdict_predictions": verdict_predictions(stored),
        "figure": arguments(esn2.figure),
        "figure_link": figure_link(),
        "steps": steps(),
    }
    lines = ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in record.items())
    (folder / "record.json").write_text(f"{{\n{lines}\n}}\n")
    (folder / "results.pickle").write_bytes(pickle.dumps(stored, protocol=4))
    (folder / "saved.json").write_text(saved[0], "utf-8")
    (folder / "efficiencies.csv").write_text(frontier_csv(stored["Frontier"]), newline="")
    (folder / "lessons").mkdir(exist_ok=True)
    for lesson in Path(cli.__file__).with_name("lessons").glob("*.md"):
        (folder / "lessons" / lesson.name).write_bytes(lesson.read_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
