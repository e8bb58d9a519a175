"""One or two cards in place of the whole view."""

from collections.abc import Iterator, Sequence
from typing import Any

from dashboard.cards.card import Card
from dashboard.components.layout import Part, set_class


def cards_in(part: Part) -> Iterator[Card]:
    """The cards that are visible in this part of the page."""
    if isinstance(part, Card):
        yield part
    for child in part.showing():
        yield from cards_in(child)


class Enlarger:
    """Marks the chosen cards and the containers around them. `layout.css` hides the rest."""

    def __init__(self, view: Part) -> None:
        self._view = view
        self._marked: dict[Any, str] = {}
        self._touched: list[Card] = []

    def refresh(self, names: Sequence[str]) -> None:
        """Call this after the view's `refresh`. Names that are not in the view are ignored."""
        if not names and not self._touched:
            return
        cards = {card.content.link_name: card for card in cards_in(self._view)}
        chosen = [name for name in names if name in cards]
        for card in {*self._touched, *cards.values()}:
            here = cards.get(card.content.link_name) is card
            enlarged = here and card.content.link_name in chosen
            card.covered = here and bool(chosen) and not enlarged
            card.caption.enlarged = chosen if enlarged else []
            card.caption.neighbours = [
                [name, other.caption.title]
                for name, other in cards.items()
                if enlarged and name not in chosen
            ]
            if here:
                card.refresh()
        self._touched = list(cards.values()) if chosen else []

        marks: dict[Any, str] = {}
        for place, name in zip(("first", "second"), chosen, strict=False):
            *containers, own = _path(self._view.layout, cards[name].layout)
            marks |= dict.fromkeys(containers[1:], "around-enlarged") | {own: f"enlarged-{place}"}
        for layout in self._marked.keys() | marks.keys():
            set_class(layout, self._marked.get(layout), marks.get(layout))
        self._marked = marks


def _path(outer: Any, inner: Any) -> list[Any]:
    """The nested containers from `outer` to `inner`, or [] if `inner` is not inside `outer`."""
    if outer is inner:
        return [inner]
    for child in getattr(outer, "objects", ()):
        if path := _path(child, inner):
            return [outer, *path]
    return []
