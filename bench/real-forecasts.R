# Default forecasts of real series beside ets (if hourly, stlf):
#   Rscript bench/real-forecasts.R FOLDER [SET ...]
# FOLDER holds forecasts.rds, with sets of cases as bench/forecast-scores.R takes them and each
# one's `formula` and `family`, and m3.rds, a list of series with their `past` and `future` as ts.
source("bench/common.R")
source("bench/forecast-scores.R")

folder <- commandArgs(TRUE)[1]
sets <- readRDS(file.path(folder, "forecasts.rds"))
sets$m3 <- lapply(readRDS(file.path(folder, "m3.rds")), function(series) {
  period <- frequency(series$past)
  list(
    data = data.frame(y = c(series$past)), future = c(series$future), period = period,
    family = "gaussian", formula = sprintf("y ~ trend() + season(%d)", period)
  )
})

# The most that each score may be, over ets's.
targets <- list(
  carparts = c(mean = 1.01, interval = 0.9), hospital = c(mean = 1.02, interval = 1.02),
  tourism = c(median = 0.91), m3 = c(median = 0.97), hourly = c(median = 1.1, interval = 1.1)
)
chosen <- if (length(commandArgs(TRUE)) > 1) commandArgs(TRUE)[-1] else names(targets)

ours <- list()
for (name in chosen) {
  cases <- sets[[name]]
  scores <- replicate_seeded(length(cases), function(i) {
    case <- cases[[i]]
    time <- seconds(
      fit <- dglmppm(as.formula(case$formula), case$data, case$family, seed = 1, cores = 1)
    )
    made <- predict(fit, length(case$future), level = 0.9)
    theirs <- ets_forecast(case)
    c(ours = score_forecast(case, made), ets = score_forecast(case, theirs), time = time)
  })
  ours[[name]] <- mean(scores["ours.mean", ])
  for (score in c("median", "mean", "interval")) {
    pair <- scores[paste0(c("ours.", "ets."), score), ]
    report(
      sprintf("%s, over ets: %s", name, score), mean(pair[1, ]) / mean(pair[2, ]),
      most = min(Inf, targets[[name]][score], na.rm = TRUE)
    )
    report("  its standard error", sd(c(1, -1) %*% pair) / sqrt(ncol(pair)) / mean(pair[2, ]))
  }
  report("  coverage of 90% intervals", mean(scores["ours.coverage", ]))
  report("  that of ets", mean(scores["ets.coverage", ]))
  report("  mean seconds for a fit, on one core", mean(scores["time", ]))
}

if ("carparts" %in% chosen) {
  errors <- vapply(sets$carparts, function(case) {
    means <- forecast::croston(case$data$y, length(case$future))$mean
    sqrt(mean((means - case$future)^2) / mean(diff(case$data$y, case$period)^2))
  }, 0)
  report("carparts, over Croston's method: mean", ours$carparts / mean(errors), most = 1)
}

# Nothing is known to have happened at the date, so the intervals should hold a ratio of 1.
if ("hospital" %in% chosen) {
  limits <- replicate_seeded(length(sets$hospital), function(i) {
    case <- sets$hospital[[i]]
    effect <- intervention_effect(
      as.formula(case$formula), data.frame(y = c(case$data$y, case$future)), case$family,
      after = nrow(case$data), level = 0.9, seed = 1, cores = 1
    )
    unlist(generics::tidy(effect)[2, c("conf.low", "conf.high")])
  })
  holds <- limits[1, ] <= 1 & limits[2, ] >= 1
  report("hospital, a pretended intervention: intervals that hold 1", mean(holds), 0.85, 0.96)
  report("  mean log of upper over lower", mean(log(limits[2, ] / limits[1, ])), most = 0.5)
}
