"""Turns one Markdown document into a lesson. docs/lessons.md describes the format."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any
from urllib.parse import unquote

import yaml
from markdown_it.token import Token

from dashboard.contents.registry import IN_LESSONS
from dashboard.lessons.answers import read_answer
from dashboard.lessons.fields import Section, sections, starts_step
from dashboard.lessons.quantities import QUANTITIES, Number, needs_two_variables
from dashboard.lessons.steps import NAVIGATION, Lesson, Step
from dashboard.lessons.syntax import LISTS, MARKDOWN, NUMBER, Warnings, inside, parse, words_of
from dashboard.lessons.typeset import passage, set_formulas, set_links, unread
from dashboard.lessons.values import SCHEME, read_values
from dashboard.state.links import OPTION_KEYS, parse_query, read_link
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError


@lru_cache(maxsize=64)
def read_lesson(markdown: str, file: str = "lesson.md", lessons: tuple[str, ...] = ()) -> Lesson:
    """`lessons` names the course's lessons, to which this one may link."""
    markdown = markdown.replace("\N{NO-BREAK SPACE}", " ")  # pasted text would hide a heading
    tokens, warnings = parse(markdown)
    title, body = _title(tokens, warnings)
    if title is None or not any(map(starts_step, body)):
        raise InputError(
            f"{file}, line 1: a lesson needs a “# Title” line first, and at least one “## Step”"
        )
    parts, name = sections(body, warnings), file.rpartition(".")[0]
    steps = [_settled(section, file, warnings) for section in parts]

    _fill_in([title], partial(_number, {}), file)
    everything, headings = [title, *body], [section.heading for section in parts]
    warnings += [*set_formulas(everything), *unread(everything)]
    warnings += set_links(everything, name, (*lessons, name), headings)
    for i, section in enumerate(parts):
        first = section.heading.meta["line"] if i else 0
        end = parts[i + 1].heading.meta["line"] if parts[i + 1 :] else float("inf")
        steps[i] = replace(
            steps[i],
            heading=passage([section.heading], is_title=True),
            passages={key: passage(prose) for key, prose in section.prose.items()},
            warnings=tuple(
                f"{file}, line {line}: {warning}{'' if warning.endswith('?') else '.'}"
                for line, warning in sorted(set(warnings))
                if first <= line < end
            ),
        )
    return Lesson(passage([title], is_title=True), tuple(steps))


def _title(tokens: list[Token], warnings: Warnings) -> tuple[Token | None, list[Token]]:
    """The title, from the front matter or else the first heading, and the other tokens."""
    given = None
    if tokens and tokens[0].type == "front_matter":
        try:
            given = yaml.load(tokens[0].content, yaml.BaseLoader)["title"].strip()
        except yaml.YAMLError:
            warnings.append((1, "the front matter is not valid YAML, so it is left out"))
        except (TypeError, KeyError, AttributeError):
            pass  # it has no title
        tokens = tokens[1:]
    first = next((i for i, token in enumerate(tokens) if token.type == "heading_open"), None)
    if (
        first is not None
        and tokens[first].tag == "h1"
        and given in (None, tokens[first + 1].content)
    ):
        return tokens[first + 1], tokens[:first] + tokens[first + 3 :]
    if not given:
        return None, tokens
    (title,) = MARKDOWN.parseInline(given)
    for token in (title, *(title.children or ())):
        token.meta["line"] = 1
    return title, tokens


def _settled(section: Section, file: str, warnings: Warnings) -> Step:
    """The step without its texts, whose tokens now hold the computed numbers."""
    fields, answer = section.fields, None
    plots: tuple[str, ...] = ("density",)
    if "plots" in fields:
        with _faults_at(file, fields["plots"]):
            plots = tuple(dict.fromkeys(words_of(fields["plots"].content)))
            if not 1 <= len(plots) <= 2 or not set(plots) <= set(IN_LESSONS):
                raise InputError(f"Plots takes one or two of {', '.join(sorted(IN_LESSONS))}")
    with _faults_at(file, fields.get("setup", section.heading)):
        setup = _query(fields["setup"].content) if "setup" in fields else {}
        settings = _settings(setup)
    number = partial(_number, setup)
    for prose in ([section.heading], *section.prose.values()):
        _fill_in(prose, number, file)
    if "answer" in fields:
        try:
            answer = read_answer(fields["answer"].content, number)
        except InputError as error:
            problem = f"the Answer cannot be read, so it is left out: {error}"
            warnings.append((fields["answer"].meta["line"], problem))
    controls, readout = (
        tuple(dict.fromkeys(word for word in words_of(fields[name].content) if word in known))
        if name in fields
        else None
        for name, known in LISTS.items()
    )
    place = f"{file}, line {section.heading.meta['line']}"
    return Step(
        plots, controls, readout, setup=settings, has_setup=bool(setup), answer=answer, place=place
    )


def _fill_in(tokens: list[Token], number: Callable[[str], Number], file: str) -> None:
    def in_formula(match: re.Match[str]) -> str:
        return rf"\text{{{number(match[0]).text}}}" if match[1] in QUANTITIES else match[0]

    for token in (child for block in tokens for child in block.children or ()):
        with _faults_at(file, token):
            if token.type == "number":
                token.content = number(token.markup).text
            elif token.type == "formula":
                token.content = NUMBER.sub(in_formula, token.content)
    for link in inside(tokens, "link_open"):
        if (address := unquote(str(link.attrs["href"]))).startswith(SCHEME):
            with _faults_at(file, link):  # a fault is the file's, and not the click's
                if NUMBER.search(address):
                    link.attrs["href"] = NUMBER.sub(lambda match: number(match[0]).text, address)
                read_values(str(link.attrs["href"]).removeprefix(SCHEME))


def _number(setup: dict[str, str], braced: str) -> Number:
    match = NUMBER.fullmatch(braced)
    if not match or match[1] not in QUANTITIES:
        raise InputError(f"there is no number called {match[1] if match else braced}")
    state = State(**_settings(setup | _query(match[2] or "")))
    if state.variables == 1 and needs_two_variables(match[1]):
        raise InputError(f"the number {match[1]} needs two variables")
    return QUANTITIES[match[1]](state)


@contextmanager
def _faults_at(file: str, token: Token) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}, line {token.meta['line']}: {error}") from None


def _query(text: str) -> dict[str, str]:
    """A lesson may break its link keys over lines, and separate a list's values by spaces."""
    listed = re.sub(r"(?<=[\w.]) +(?=[\w.−-])", ",", text.strip())
    return parse_query("".join(listed.split()))


def _settings(query: dict[str, str]) -> dict[str, Any]:
    values, problems = read_link(query)
    unknown = [f"{key}: no such key" for key in query if key not in (*OPTION_KEYS, *Point._fields)]
    if problems or unknown:
        raise InputError((problems + unknown)[0].rstrip("."))
    return {key: value for key, value in values.items() if key not in NAVIGATION}
