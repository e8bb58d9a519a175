"""The plots and tables of the Data tab."""

from dashboard.contents.data import best_fit, frontier, regression
from dashboard.contents.data.common import FitContent

# In the order of reading. The page and the report show those that suit a fit.
FIT_CONTENTS: tuple[type[FitContent], ...] = (
    best_fit.Verdict,
    regression.Regression,
    frontier.FrontierLine,
    frontier.Efficiencies,
    frontier.Estimates,
    best_fit.Summary,
    best_fit.Fitted,
    best_fit.FitShape,
    best_fit.Goodness,
    best_fit.DirectParameters,
    best_fit.Profile,
    best_fit.Limit,
    best_fit.Models,
)
