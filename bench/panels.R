# Joint fits of simulated groups of series, beside ecp if it is installed, and of two real groups:
#   Rscript bench/panels.R FILE [SEEDS]
# FILE is R code that defines `panels`, lists of functions that each return a case with its long
# `data` (series, t, y), `family`, shared `changes` and their `members`.
source("bench/common.R")
source("bench/scenarios.R")
source(commandArgs(TRUE)[1])

scenarios <- do.call(c, unname(panels))
seeds <- as.integer(c(commandArgs(TRUE)[-1], 4)[1])
cases <- expand.grid(scenario = names(scenarios), seed = seq_len(seeds), stringsAsFactors = FALSE)

fit_panel <- function(case, shared) {
  dglmppm_many(
    y ~ 1, case$data, by = "series", time = "t", family = case$family, shared = shared,
    keep = "summaries"
  )
}

# The share of series that are rightly said to take part or not, in the changes that were found.
membership <- function(fits, case) {
  table <- shared_changes(fits, "series")
  mean(as.numeric(unlist(Map(function(change, members) {
    rows <- table[abs(table$index - change) <= case$slack, ]
    (rows$prob >= 0.5) == rows$series %in% members
  }, case$changes, case$members))))
}

by_ecp <- function(case) {
  if (!requireNamespace("ecp", quietly = TRUE)) return(NA)
  y <- if (case$family == "poisson") 2 * sqrt(case$data$y + 3 / 8) else case$data$y
  ends <- ecp::e.divisive(matrix(y, max(case$data$t)), min.size = 10)$estimates
  score_changes(ends[-c(1, length(ends))] - 1, case)
}

scores <- t(replicate_seeded(nrow(cases), function(i) {
  set.seed(cases$seed[i])
  case <- scenarios[[cases$scenario[i]]]()
  joint <- seconds(fits <- fit_panel(case, TRUE))
  is_timed <- cases$seed[i] == seeds
  c(
    dglmppm = score_changes(shared_changes(fits)$index, case), ecp = by_ecp(case),
    members = membership(fits, case),
    unsettled = any(fits$shared$diagnostics[c(1, 3), "rhat"] > 1.1, na.rm = TRUE),
    joint = if (is_timed) joint else NA,
    apart = if (is_timed) seconds(fit_panel(case, FALSE)) else NA
  )
}))
scores <- apply(scores, 2, tapply, factor(cases$scenario, names(scenarios)), mean, na.rm = TRUE)
print(round(rbind(scores, mean = means <- colMeans(scores, na.rm = TRUE)), 2))
report("mean F1", means[["dglmppm"]], 0.95)
report("  in the worst scenario", min(scores[, "dglmppm"]), 0.85)
report("time over the same series fitted apart", means[["joint"]] / means[["apart"]], most = 3)

belts <- data.frame(
  seat = rep(c("drivers", "front", "rear"), each = 192),
  month = seq(as.Date("1969-01-01"), by = "month", length.out = 192),
  hurt = c(datasets::Seatbelts[, c("drivers", "front", "rear")])
)
fits <- dglmppm_many(log(hurt) ~ season(12), belts, "seat", time = month, shared = TRUE, seed = 1)
print(shared_changes(fits))
print(subset(shared_changes(fits, "series"), format(time, "%Y") %in% 1982:1983)[1:9], digits = 2)

data(salmNewport, package = "surveillance")
invisible(loadNamespace("surveillance"))
print(dglmppm_many(salmNewport[366:469, ], shared = TRUE, seed = 1))
