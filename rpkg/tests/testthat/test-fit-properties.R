random_case <- function(seed) {
  set.seed(seed)
  family <- all_families[seed %% 5 + 1]
  n <- sample(c(4, 12, 40), 1)
  data <- data.frame(
    x = rnorm(n) * 10^runif(1, -6, 6) + sample(c(0, 1e3), 1),
    rare = c(numeric(n - 2), 1, 1), e = exp(rnorm(n, 0, 2))
  )
  eta <- cumsum(rnorm(n, 0, 4) * (runif(n) < 0.15)) + runif(1, -6, 12)
  y <- as.matrix(draw_response(family, pmax(-15, pmin(eta, 20))))
  if (family %in% c("gaussian", "gamma")) y <- y * 10^runif(1, -12, 12)
  y[c(FALSE, runif(n - 3) < 0.2, FALSE, FALSE), 1] <- NA
  data$y <- y
  terms <- c("1", "x", "rare", "trend()", "season(4, 1)", "offset(log(e))")
  priors <- list(
    dglmppm_prior(), dglmppm_prior(min_length = 2), dglmppm_prior(drift = 1),
    dglmppm_prior(beta_prior(1, 2), drift = 0.5),
    dglmppm_prior(discount = 1e-8, min_length = 2),
    dglmppm_prior(evolution = "independent"), published_prior()
  )
  list(
    formula = reformulate(sample(terms, sample(3, 1)), "y"), data = data,
    family = family, prior = sample(priors, 1)[[1]]
  )
}

test_that("random models give finite, coherent results", {
  for (seed in seq_len(as.integer(Sys.getenv("DGLMPPM_PROPERTY_CASES", 40)))) {
    case <- random_case(seed)
    fit <- suppressWarnings(
      do.call(dglmppm, c(case, chains = 2, iter = 40, warmup = 40, seed = seed))
    )
    prob <- change_probs(fit)$prob
    expect_true(all(prob >= 0 & prob <= 1))
    if (!is_exact(fit)) expect_equal(sum(prob), mean(fit$draws[, "blocks"]) - 1)
    paths <- states(fit)
    expect_true(all(paths$sd >= 0 & paths$lower <= paths$upper))
    future <- data.frame(x = case$data$x[1:2], rare = 1, e = 1, trials = 20)
    seen <- !is.na(case$data$y[, 1])
    tables <- list(
      paths, as.data.frame(fit),
      subset(change_points(fit), select = -c(slope_change, ratio, ratio_lower, ratio_upper)),
      outliers(fit), fitted(fit, interval = TRUE),
      predict(fit, newdata = future, paths = 200),
      one_step(fit, particles = 100)[seen, ], posterior_draws(fit, "states", 20)
    )
    for (table in tables) expect_finite(table)
  }
})
