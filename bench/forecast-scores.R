# Scores of a forecast that has a `mean`, a `median`, and the `lower` and `upper` limits of 90%. A
# case has its `data`, its `future`, and the `period` of the naive forecast that scales them.
score_forecast <- function(case, forecast) {
  naive <- diff(case$data$y, case$period)
  miss <- pmax(forecast$lower - case$future, case$future - forecast$upper, 0)
  c(
    median = mean(abs(forecast$median - case$future)) / mean(abs(naive)),
    mean = sqrt(mean((forecast$mean - case$future)^2) / mean(naive^2)),
    interval = mean(forecast$upper - forecast$lower + 20 * miss) / mean(abs(naive)),
    coverage = mean(miss == 0)
  )
}

# Hourly data first have their daily and weekly season taken out. Values for counts stop at 0.
ets_forecast <- function(case) {
  h <- length(case$future)
  made <- if (case$period == 24) {
    forecast::stlf(forecast::msts(case$data$y, c(24, 168)), h = h, level = 90)
  } else {
    forecast::forecast(forecast::ets(ts(case$data$y, frequency = case$period)), h = h, level = 90)
  }
  least <- if (case$family == "gaussian") -Inf else 0
  parts <- c(mean = "mean", median = "mean", lower = "lower", upper = "upper")
  lapply(parts, function(part) pmax(as.numeric(made[[part]]), least))
}
