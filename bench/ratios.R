# How often a reported change's interval holds its true ratio: Rscript bench/ratios.R [SERIES]
source("bench/common.R")

count <- as.integer(c(commandArgs(TRUE), 120)[1])

# Each has a mean of `level` before the step, and a noise of about `noise` on the log scale.
laws <- list(
  gaussian = list(level = 20, noise = 0.1, draw = function(mu) rnorm(length(mu), mu, 2)),
  poisson = list(level = 20, noise = 0.22, draw = function(mu) rpois(length(mu), mu)),
  binomial = list(level = 0.25, noise = 0.17, draw = function(mu) {
    yes <- rbinom(length(mu), 100, mu)
    cbind(yes, no = 100 - yes)
  }),
  negbin = list(level = 50, noise = 0.35, draw = function(mu) rnbinom(length(mu), 10, mu = mu)),
  gamma = list(level = 5, noise = 0.32, draw = function(mu) rgamma(length(mu), 10, 10 / mu)),
  tweedie = list(level = 5, noise = 0.55, draw = function(mu) {
    rgamma(length(mu), 2 * rpois(length(mu), 2.2 * sqrt(mu)), 4.4 / sqrt(mu))
  }),
  beta = list(level = 0.25, noise = 0.17, draw = function(mu) {
    rbeta(length(mu), 100 * mu, 100 * (1 - mu))
  })
)

# One step of 1 to 3 sds of the noise, up or down, in 100 points.
for (family in names(laws)) {
  held <- replicate_seeded(count, function(i) {
    law <- laws[[family]]
    at <- sample(30:70, 1)
    ratio <- exp(sample(c(-1, 1), 1) * runif(1, 1, 3) * law$noise)
    y <- law$draw(law$level * ifelse(1:100 > at, ratio, 1))
    found <- change_points(dglmppm(y, family = family, cores = 1))
    found <- found[found$lower <= at + 3 & found$upper >= at - 3, ]
    found$ratio_lower[1] <= ratio & ratio <= found$ratio_upper[1]
  })
  label <- sprintf("%s: of %d reported changes, the share held", family, sum(!is.na(held)))
  report(label, mean(held, na.rm = TRUE), 0.9, 0.98)
}
