# Times sn::msn.mle for fitting.py. Each line of input names a CSV file, and is answered with the
# CPU seconds of one fit to it.

suppressMessages(library(sn))
REPEATS <- 5 # R's clock counts whole milliseconds

input <- file("stdin", "r")
while (length(path <- readLines(input, 1))) {
  y <- unname(as.matrix(read.csv(path, header = FALSE)))
  spent <- system.time(for (i in seq_len(REPEATS)) msn.mle(y = y), gcFirst = FALSE)
  cat((spent[["user.self"]] + spent[["sys.self"]]) / REPEATS, "\n")
  flush(stdout())
}
