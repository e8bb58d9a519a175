"""The cards of the Data tab."""

from dashboard.cards.data.best_fit import GoodnessCard, LessonProfileCard, ProfileCard, VerdictCard
from dashboard.cards.data.by_hand import LikelihoodCard, ScatterCard, ScoreCard
from dashboard.cards.data.information import ExpectedCard, ObservedCard
from dashboard.cards.data.repeated import ExperimentCard, SpreadCard
from dashboard.cards.data.status import status_html

__all__ = [
    "LESSON_CARDS",
    "ExpectedCard",
    "ExperimentCard",
    "GoodnessCard",
    "LessonProfileCard",
    "LikelihoodCard",
    "ObservedCard",
    "ProfileCard",
    "ScatterCard",
    "ScoreCard",
    "SpreadCard",
    "VerdictCard",
    "status_html",
]

LESSON_CARDS = (
    ScatterCard,
    ScoreCard,
    LikelihoodCard,
    LessonProfileCard,
    ObservedCard,
    ExpectedCard,
)
