"""The cards that a lesson or a notebook can ask for, by key."""

from typing import Any

from dashboard.cards import data, explore, singularity

CARDS: dict[str, Any] = {
    card.key: card
    for card in (
        explore.DensityCard,
        explore.SelectionCard,
        explore.AlphaCard,
        explore.TauCard,
        explore.MatrixCard,
        singularity.AtlasCard,
        singularity.SlantMapCard,
        singularity.SlantTauMapCard,
        singularity.SpectrumCard,
        singularity.LoadingsCard,
        singularity.TwinsCard,
        singularity.TwinTableCard,
        singularity.ErrorsCard,
        singularity.CorrelationsCard,
        singularity.VersusCard,
        *data.LESSON_CARDS,
    )
}
