"""The cards of the Data tab."""

from dashboard.cards.data import best_fit, by_hand, information, lesson, repeated

LESSON_CARDS = (
    by_hand.ScatterCard,
    by_hand.ScoreCard,
    by_hand.LikelihoodCard,
    information.ObservedCard,
    information.ExpectedCard,
    lesson.LessonVerdictCard,
    lesson.LessonProfileCard,
    best_fit.SummaryCard,
    best_fit.FittedCard,
    best_fit.FitShapeCard,
    best_fit.GoodnessCard,
    lesson.LessonExperimentCard,
    repeated.SpreadCard,
    repeated.RepeatedShapeCard,
)
