# Best subset with an intercept by the package leaps. Arguments: TABLE.csv TARGET K.
# Prints one JSON line. The objective is half the residual sum of squares, and reading is not timed.

arguments <- commandArgs(trailingOnly = TRUE)
if (!requireNamespace("leaps", quietly = TRUE)) {
  cat('{"status": "unavailable", "seconds": 0}\n')
  quit()
}
table <- read.csv(arguments[1], check.names = FALSE)
is_target <- names(table) == arguments[2]
predictors <- as.matrix(table[!is_target])
size <- as.integer(arguments[3])
seconds <- system.time(
  search <- leaps::regsubsets(predictors, table[[which(is_target)]], nvmax = size, really.big = TRUE)
)[["elapsed"]]
rss <- summary(search)$rss[size]
cat(sprintf('{"status": "optimal", "seconds": %.4f, "objective": %.17g}\n', max(seconds, 0.001), rss / 2))
