# Coverage of an intervention's effect: Rscript bench/intervention.R
source("bench/common.R")

after <- 96
later <- after + 1:12

# Eight years of a drifting monthly series, and one more in which `effect` acts on the link scale.
simulate_case <- function(family, effect, drift = 0.03) {
  level <- cumsum(rnorm(108, 0, drift))
  eta <- level + 0.3 * cospi(1:108 / 6)
  draw <- function(eta) {
    switch(family,
      gaussian = rnorm(108, 100 + 20 * eta, 3), poisson = rpois(108, 40 * exp(eta)),
      binomial = rbinom(108, 200, plogis(eta - 1)), gamma = rgamma(108, 40, 4 / exp(eta)),
      negbin = rnbinom(108, size = 40, mu = 80 * exp(eta))
    )
  }
  untouched <- draw(eta)
  y <- replace(untouched, later, if (effect == 0) untouched[later] else draw(eta + effect)[later])
  list(
    data = data.frame(y, control = level + rnorm(108, 0, 0.02)),
    ratio = sum(y[later]) / sum(untouched[later])
  )
}

interval <- function(case, family, right = ~ season(12)) {
  formula <- update(if (family == "binomial") cbind(y, 200 - y) ~ . else y ~ ., right)
  effect <- intervention_effect(
    formula, case$data, family, after = after, chains = 2, iter = 400, warmup = 150, cores = 1
  )
  unlist(generics::tidy(effect, conf.level = 0.9)[2, c("conf.low", "conf.high")])
}

for (family in families) {
  for (effect in c(0, -0.3)) {
    covered <- replicate_seeded(200, function(i) {
      set.seed(i + 1000 * (effect != 0))
      case <- simulate_case(family, effect)
      prod(interval(case, family) - case$ratio) <= 0
    })
    report(
      sprintf("90%% intervals cover: %s, effect %g", family, effect), mean(covered), 0.86, 0.96
    )
  }
}

widths <- replicate_seeded(50, function(i) {
  case <- simulate_case("poisson", -0.3, drift = 0.06)
  c(diff(interval(case, "poisson")), diff(interval(case, "poisson", ~ season(12) + control)))
})
report(
  "width with a control series, over that without", median(widths[2, ] / widths[1, ]), most = 1
)

law <- generics::tidy(intervention_effect(
  drivers ~ season() + log(PetrolPrice), Seatbelts, "negbin", after = 1983, seed = 1
))[2, ]
report("Seatbelts: ratio", law$estimate)
report("  lower 95% limit", law$conf.low, most = 0.79)
report("  upper 95% limit", law$conf.high, 0.79)
report("  probability of a fall", law$prob_fall, 0.9)
