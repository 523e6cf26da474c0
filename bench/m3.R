# Forecasts of real series beside ets: Rscript bench/m3.R FILE
# FILE is an .rds list of series, each with the `past` and the `future` as ts.
source("bench/common.R")

series <- readRDS(commandArgs(TRUE)[1])
methods <- list(
  "y ~ trend() + season()" = function(y, h) {
    predict(dglmppm(y ~ trend() + season(), seed = 1, cores = 1), h, level = 0.9)
  }
)
if (requireNamespace("forecast", quietly = TRUE)) {
  methods$ets <- function(y, h) {
    result <- forecast::forecast(forecast::ets(y), h, level = 90)
    list(median = c(result$mean), lower = c(result$lower), upper = c(result$upper))
  }
}
scores <- lapply(methods, function(method) {
  replicate_seeded(length(series), function(i) {
    past <- series[[i]]$past
    future <- c(series[[i]]$future)
    time <- seconds(forecast <- method(past, length(future)))
    c(
      MASE = mean(abs(forecast$median - future)) / mean(abs(diff(past, frequency(past)))),
      coverage = mean(forecast$lower <= future & future <= forecast$upper), seconds = time
    )
  })
})
for (name in names(scores)) {
  for (what in rownames(scores[[name]])) {
    report(paste0(what, ": ", name), mean(scores[[name]][what, ]))
  }
}
if (!is.null(scores$ets)) {
  errors <- sapply(scores, function(x) x["MASE", ])
  report("MASE over ets's", mean(errors[, 1]) / mean(errors[, 2]), most = 1)
  report("  its standard error", sd(errors %*% c(1, -1)) / sqrt(nrow(errors)) / mean(errors[, 2]))
  report("  share of series ahead", mean(errors[, 1] < errors[, 2]))
  misses <- abs(sapply(scores, function(x) mean(x["coverage", ])) - 0.9)
  report("coverage's distance from 90%", misses[[1]], most = round(max(0.03, misses[[2]]), 3))
}
