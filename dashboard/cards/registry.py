"""The cards that a lesson or a notebook can ask for, by key."""

from typing import Any

from dashboard.cards import data, explore, singularity, slants
from dashboard.cards.card import Card

_LISTED: tuple[type[Card], ...] = (
    explore.DensityCard,
    explore.SelectionCard,
    explore.AlphaCard,
    explore.TauCard,
    explore.MatrixCard,
    *singularity.LESSON_CARDS,
    *data.LESSON_CARDS,
    slants.SlantsCard,
)
CARDS: dict[str, Any] = {card.key: card for card in _LISTED}
