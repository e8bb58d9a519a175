"""The cards of the Singularity tab, in one module for each of its questions."""

from dashboard.cards.singularity import cost, lost, removed, where

LESSON_CARDS = (
    where.AtlasCard,
    where.SlantMapCard,
    where.SlantTauMapCard,
    where.MapCard,
    where.SpectrumCard,
    lost.LoadingsCard,
    lost.TwinsCard,
    lost.TwinTableCard,
    lost.FarTwinCard,
    lost.FarTwinTableCard,
    cost.ErrorsCard,
    cost.CorrelationsCard,
    cost.VersusCard,
    removed.ShapeCard,
    removed.DeterminantsCard,
)
