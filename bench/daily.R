# Thirty-day forecasts of daily series from ten origins, beside Prophet if it is installed and
# otherwise stlf: Rscript bench/daily.R FOLDER
# FOLDER holds daily.rds, with the tables `pedestrians` and `page_views` of `ds` and `y`.
source("bench/common.R")

tables <- readRDS(file.path(commandArgs(TRUE)[1], "daily.rds"))
formulas <- list(
  pedestrians = log(y) ~ season("week") + season("year"),
  page_views = y ~ season("week") + season("year")
)
peer <- if (requireNamespace("prophet", quietly = TRUE)) "Prophet" else "stlf"

# The median and the limits of 90% on each of the next 30 days.
peer_forecast <- function(past) {
  days <- seq(min(past$ds), max(past$ds), by = 1)
  if (peer == "Prophet") {
    fit <- prophet::prophet(past, interval.width = 0.9)
    made <- predict(fit, data.frame(ds = max(days) + 1:30))
    return(data.frame(median = made$yhat, lower = made$yhat_lower, upper = made$yhat_upper))
  }
  filled <- forecast::msts(stats::approx(past$ds, past$y, days)$y, c(7, 365.25))
  made <- forecast::stlf(filled, h = 30, level = 90)
  data.frame(median = c(made$mean), lower = c(made$lower), upper = c(made$upper))
}

scores <- function(made, observed) {
  miss <- pmax(made$lower - observed, observed - made$upper, 0)
  by_day <- cbind(abs(made$median - observed), made$upper - made$lower + 20 * miss, miss == 0)
  colMeans(by_day, na.rm = TRUE)
}

future::plan(future::multisession, workers = 2)
for (name in names(formulas)) {
  table <- tables[[name]]
  is_log <- is.call(formulas[[name]][[2]])
  fit <- suppressMessages(suppressWarnings(dglmppm(formulas[[name]], table, time = ds, seed = 1)))
  made <- suppressWarnings(backtest(fit, 30, origins = 10, level = 0.9, scale = "original"))
  if (is_log) table$y <- log(table$y)
  theirs <- do.call(rbind, replicate_seeded(nrow(made$origins), function(i) {
    list(peer_forecast(table[table$ds <= made$origins$origin[i], ]))
  }))
  ours <- scores(made$forecasts, made$forecasts$observed)
  theirs <- scores(if (is_log) exp(theirs) else theirs, made$forecasts$observed)
  cat(name, "from", format(made$origins$origin), fill = 100)
  report(sprintf("  absolute error, over %s's", peer), ours[1] / theirs[1], most = 1)
  report("  interval score, likewise", ours[2] / theirs[2], most = 1)
  report("  coverage of 90% intervals", ours[3])
  report(paste("  that of", peer), theirs[3])
}
