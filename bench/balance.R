# Do chains weigh "drift" against "many steps" as the evidence does? Rscript bench/balance.R
source("bench/common.R")

set.seed(2)
y <- rep(cumsum(rep(c(1.4, 1.4, -1.4), length.out = 8)), each = 12) + rnorm(96, 0, 0.7)
fit_with <- function(drift_sd, ...) {
  prior <- dglmppm_prior(
    drift_sd = drift_sd, lean = 0, outliers = 0, autocorrelation = 0, variance_change = 0
  )
  dglmppm(y, prior = prior, seed = 1, ...)
}
both <- fit_with(NULL, iter = 20000)
parts <- posterior_draws(both, "parts")
flat <- parts$`drift_sd[(Intercept)]` == 0
drifting <- both$draws[, "drift"] < 0.9
report("mean breaks where drift is strong", mean(both$draws[drifting, "blocks"]) - 1)
report("mean breaks where there is none", mean(both$draws[flat, "blocks"]) - 1)
report("crossings in 1,000 iterations", 1000 * mean(diff(drifting[drifting | flat]) != 0))
for (chain in 1:4) {
  report(paste("share without drift: chain", chain), mean(flat[parts$.chain == chain]))
}

# Half of the prior has no drift.
evidence <- lapply(list(fit_with(0, iter = 5000), both), log_evidence, particles = 5e4)
expected <- exp(evidence[[1]] - evidence[[2]]) / 2
report("the same, from the two evidences", expected)
report("  its standard error", expected * sqrt(sum(sapply(evidence, attr, "se")^2)))
