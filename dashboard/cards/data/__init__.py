"""The cards of the Data tab."""

from typing import Any

from dashboard.cards.card import Card
from dashboard.cards.data import (
    best_fit,
    by_hand,
    farms,
    frontier,
    information,
    lesson,
    regression,
    repeated,
)
from dashboard.contents.data import FIT_CONTENTS

_UNORDERED_FIT_CARDS = (
    best_fit.VerdictCard,
    regression.RegressionCard,
    frontier.FrontierCard,
    frontier.EfficienciesCard,
    frontier.EstimatesCard,
    best_fit.SummaryCard,
    best_fit.FittedCard,
    best_fit.FitShapeCard,
    best_fit.GoodnessCard,
    best_fit.DirectCard,
    best_fit.ProfileCard,
    best_fit.LimitCard,
    best_fit.ModelsCard,
)
FIT_CARDS: tuple[Any, ...] = tuple(
    next(card for card in _UNORDERED_FIT_CARDS if issubclass(card, content))
    for content in FIT_CONTENTS
)

LESSON_CARDS: tuple[type[Card], ...] = (
    by_hand.ScatterCard,
    by_hand.ScoreCard,
    by_hand.LikelihoodCard,
    information.ObservedCard,
    information.ExpectedCard,
    *(lesson.WITH_BUTTON.get(card, card) for card in FIT_CARDS),
    lesson.LessonExperimentCard,
    repeated.SpreadCard,
    repeated.RepeatedShapeCard,
    farms.FarmSkewnessCard,
    farms.FarmShapeCard,
)
