# Times sn::profile.selm for likelihood.py, on the one column of a CSV file. It prints the CPU
# seconds of one profile, and then the profile at 51 values of alpha.

suppressMessages(library(sn))
y <- read.csv(commandArgs(trailingOnly = TRUE)[1], header = FALSE)[[1]]
model <- selm(y ~ 1)
curve <- function() {
  suppressWarnings(profile(model, "dp", "alpha", seq(-5, 5, length.out = 51), plot.it = FALSE))
}
values <- curve() # lets R compile it first
spent <- system.time(for (i in 1:5) curve())
cat((spent[["user.self"]] + spent[["sys.self"]]) / 5, format(values$logLik, digits = 12), "\n")
