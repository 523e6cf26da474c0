# Simulated forecasts and evidence: Rscript bench/forecast.R
source("bench/common.R")

invisible(log_evidence(dglmppm(Nile)))
for (change in list(beta_prior(1, 1), beta_prior(1, 10), beta_prior(10, 1), 1)) {
  time <- seconds({
    fit <- dglmppm(
      disasters ~ 1, coal_disasters, poisson(), prior = published_prior(change), seed = 1
    )
    row <- compare_models(fit)
  })
  report(paste("coal, seconds to fit and compare: change", format(change)), time, most = 3)
  cat(sprintf(
    "  evidence %.3f (se %.3f), MAE %.3f, MSE %.3f\n",
    row$log_evidence, row$se, row$mae, row$mse
  ))
}

# Each series has a break in its past and, with chance 1 in 100 a step, ahead.
for (family in families) {
  covered <- replicate_seeded(300, function(i) {
    breaks <- 1:105 == sample(20:80, 1) | (1:105 > 100 & runif(105) < 0.01)
    y <- as.matrix(draw_response(family, cumsum(breaks * rnorm(105, 0, 0.7))))
    fit <- dglmppm(y[1:100, ], family = family, iter = 300, warmup = 200, cores = 1)
    future <- if (family == "binomial") data.frame(trials = rep(10, 5))
    truth <- y[101:105, 1]
    if (family %in% c("gaussian", "gamma")) {
      forecast <- predict(fit, 5, future, level = 0.9)
      return(forecast$lower <= truth & truth <= forecast$upper)
    }
    # Whole-number limits overcover, so counts are judged by randomised PIT values.
    paths <- as.matrix(simulate(fit, 2000, h = 5, newdata = future))
    abs(rowMeans(paths < truth) + runif(5) * rowMeans(paths == truth) - 0.5) < 0.45
  })
  report(paste("90% intervals, 1 to 5 steps ahead:", family), mean(covered), 0.87, 0.95)
}

gains <- replicate_seeded(40, function(i) {
  y <- rpois(120, rep(c(5, 15, 8, 20), each = 30))
  priors <- list(dglmppm_prior(), published_prior(), published_prior(1))
  scores <- sapply(priors, function(prior) {
    fit <- dglmppm(y, family = poisson(), prior = prior, iter = 10, cores = 1)
    mean(one_step(fit, particles = 2000)$log_score[-1])
  })
  scores[1:2] - scores[3]
})
report("log score over the conventional DGLM: default", mean(gains[1, ]), 0)
report("  share of series ahead", mean(gains[1, ] > 0))
report("log score over the conventional DGLM: published", mean(gains[2, ]), 0)
