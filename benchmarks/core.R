# Times the R peers for core.py, and prints "name seconds-per-call" for each.
# Usage: Rscript core.R POINTS.csv [PAPER_CODE.R]

arguments <- commandArgs(trailingOnly = TRUE)
points <- unname(as.matrix(read.csv(arguments[1], header = FALSE)))
suppressMessages(library(sn))

report <- function(name, call, rows) {
  spent <- system.time(for (i in rows) call(points[i, ]))
  cat(name, (spent[["user.self"]] + spent[["sys.self"]]) / length(rows), "\n")
}

skew_normal <- function(dp) {
  sn.infoMv(list(xi = dp[1:2], Omega = matrix(dp[c(3, 4, 4, 5)], 2), alpha = dp[6:7]))
}
for (i in 1:5) skew_normal(points[i, ]) # lets R compile it first
report("sn", skew_normal, seq_len(nrow(points)))

if (length(arguments) > 1) {
  suppressMessages(library(cubature))
  source(arguments[2])
  report("paper", function(dp) esn2.Einfo(c(0, 0, 1, 0.6, 1, 2, 3, 1)), 1:2)
}
