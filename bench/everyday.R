# Default fits of real series, beside Rbeast if it is installed: Rscript bench/everyday.R FOLDER
# FOLDER holds everyday.rds, a list of cases with a `formula`, `data`, `family` and `period`.
source("bench/common.R")

cases <- readRDS(file.path(commandArgs(TRUE)[1], "everyday.rds"))

fit_case <- function(case, seed) {
  time <- seconds(fit <- suppressMessages(suppressWarnings(
    dglmppm(stats::as.formula(case$formula), case$data, case$family, seed = seed)
  )))
  list(
    seconds = time, warns = !generics::glance(fit)$converged,
    changes = change_points(fit, min_prob = 0.3)
  )
}

rbeast_seconds <- function(case) {
  season <- if (case$period > 1) list(season = "harmonic", period = case$period) else
    list(season = "none")
  quiet <- list(quiet = TRUE, print.progress = FALSE, print.param = FALSE)
  seconds(do.call(Rbeast::beast, c(list(case$data$y), season, quiet)))
}

# These warm Java up.
for (case in cases[seq(1, length(cases), by = 8)]) {
  suppressMessages(suppressWarnings(
    dglmppm(stats::as.formula(case$formula), case$data, case$family, iter = 100, seed = 1)
  ))
}
runs <- lapply(1:2, function(seed) lapply(cases, fit_case, seed))
times <- rowMeans(sapply(runs, sapply, `[[`, "seconds"))
warns <- rowMeans(sapply(runs, sapply, `[[`, "warns"))
agrees <- rowMeans(sapply(1:2, function(seed) {
  mapply(function(one, other) agreement(one$changes, other$changes), runs[[seed]], runs[[3 - seed]])
}), na.rm = TRUE)

print(round(data.frame(seconds = times, warns, agrees), 2))
report("share of fits that warn", mean(warns), most = 0.1)
report("share of sure changes that another seed has too", mean(agrees, na.rm = TRUE), 0.98)
report("seconds in all", sum(times))
if (requireNamespace("Rbeast", quietly = TRUE)) {
  report("  over Rbeast's", sum(times) / sum(vapply(cases, rbeast_seconds, 0)), most = 5)
}
report("seconds for gas", times[["gas"]], most = 2)
report("seconds for pedestrians", times[["pedestrians"]], most = 5)

set.seed(1)
noise <- stats::rnorm(1008)
by_period <- vapply(c(12, 168, 365), function(period) {
  y <- noise + sinpi(2 * seq_along(noise) / period)
  seconds(suppressWarnings(dglmppm(y ~ season(period), iter = 500, seed = 1)))
}, 0)
report("an iteration with season(168), over season(12)", by_period[2] / by_period[1])
report("an iteration with season(365), over season(12)", by_period[3] / by_period[1])
