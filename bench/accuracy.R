# Simulations with a known truth: Rscript bench/accuracy.R
source("bench/common.R")

changes_in <- function(y, family, ...) {
  change_points(dglmppm(y, family = sub("bernoulli", "binomial", family), cores = 1), ...)
}

for (family in c(families, "bernoulli")) {
  found <- replicate_seeded(200, function(i) {
    y <- draw_response(family, numeric(120))
    fit <- dglmppm(y, family = sub("bernoulli", "binomial", family), cores = 1)
    c(nrow(change_points(fit)), nrow(episodes(fit))) > 0
  })
  report(paste("noise, share with a change:", family), mean(found[1, ]), most = 0.03)
  report("  with an episode", mean(found[2, ]), most = 0.03)
}

# From 100, with jumps of 100 alternately up and down, never to below 10.
four_jumps <- function() {
  jumps <- replace(numeric(100), c(21, 41, 61, 81), c(100, -100))
  step <- function(mean, jump) max(10, mean * exp(rnorm(1, 0, sqrt(0.001))) + jump)
  rpois(100, Reduce(step, jumps, 100, accumulate = TRUE)[-1])
}

exact <- replicate_seeded(300, function(i) {
  found <- changes_in(four_jumps(), "poisson")$index
  length(found) == 4 && all(abs(found - c(20, 40, 60, 80)) <= 2)
})
report("four jumps, share with exactly those four", mean(exact), least = 0.9)

steps <- list(
  "Normal, 1 sd" = list("gaussian", 1), "Normal, 1.5 sd" = list("gaussian", 1.5),
  "Normal, 2 sd" = list("gaussian", 2), "Poisson, 4.5 to 8.2" = list("poisson", 0.6)
)
for (name in names(steps)) {
  outcomes <- replicate_seeded(200, function(i) {
    family <- steps[[name]][[1]]
    place <- sample(30:70, 1)
    y <- draw_response(family, steps[[name]][[2]] * (1:100 > place))
    found <- changes_in(y, family)
    c(nrow(found) > 0, any(found$lower <= place & place <= found$upper))
  })
  report(paste("step reported:", name), mean(outcomes[1, ]), 0.7)
  report("  covered, of those reported", sum(outcomes[2, ]) / sum(outcomes[1, ]), 0.9)
  report("  covered, of all series", mean(outcomes[2, ]))
}

for (family in c(families, "bernoulli")) {
  distances <- replicate_seeded(100, function(i) {
    data <- data.frame(a = rnorm(200), b = runif(200, 0, 100), c = rbinom(200, 1, 0.4))
    data$y <- draw_response(family, with(data, 0.5 * a - 0.01 * (b - 50) + 0.6 * c))
    peer <- switch(family,
      negbin = MASS::glm.nb(y ~ a + b + c, data),
      gamma = glm(y ~ a + b + c, Gamma("log"), data),
      glm(y ~ a + b + c, sub("bernoulli", "binomial", family), data)
    )
    fit <- dglmppm(
      y ~ a + b + c, data, sub("bernoulli", "binomial", family),
      prior = dglmppm_prior(change = 0, drift = 1), cores = 1
    )
    max(abs(coef(fit) - coef(peer)) / sqrt(diag(vcov(peer))))
  })
  report(paste("regressions within 1 se of glm:", family), sum(distances < 1), 95)
  report("  largest distance, in se", max(distances))
}
