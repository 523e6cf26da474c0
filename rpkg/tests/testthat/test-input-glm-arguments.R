set.seed(1)
data <- data.frame(
  x = rnorm(80), w = sample(1:9, 80, TRUE), group = c("a", "b"), e = runif(80, 1, 3)
)
data$y <- rpois(80, data$e * exp(2 + data$x / 3))
steady <- function(...) dglmppm_prior(change = 0, drift = 1, outliers = 0, autocorrelation = 0, ...)

test_that("weights give glm's coefficients and errors, in every family", {
  skip_if_not_installed("MASS")
  mu <- exp(1 + data$x / 3)
  responses <- list(
    gaussian = rnorm(80, log(mu), 1 / sqrt(data$w)), poisson = rpois(80, mu * data$w) / data$w,
    binomial = rbinom(80, data$w, plogis(data$x)) / data$w,
    gamma = rgamma(80, 3 * data$w, 3 * data$w / mu),
    negbin = rnbinom(80, 3 * data$w, mu = mu * data$w) / data$w
  )
  for (family in all_families) {
    data$y <- responses[[family]]
    law <- switch(family, gamma = Gamma("log"), negbin = MASS::negative.binomial(3), family)
    peer <- suppressWarnings(glm(y ~ x, law, data, weights = w))
    known <- family %in% c("poisson", "binomial")
    prior <- steady(overdispersion = if (known) 0)
    fit <- quick(y ~ x, data, family, prior = prior, weights = w, iter = 600)
    errors <- sqrt(diag(vcov(peer)))
    table <- coef(fit, interval = TRUE)
    expect_near(table$mean, coef(peer), 0.35 * errors)
    expect_near(table$sd / errors, 1, 0.2)
    expect_near(fitted(fit) / fitted(peer), 1, 0.05)
    future <- data.frame(x = 0, w = 8)
    expected <- predict(peer, future, "response") * if (family == "binomial") 8 else 1
    expect_near(predict(fit, newdata = future)$mean / expected, 1, 0.05)
    if (known) {
      for (type in c("pearson", "deviance", "working")) {
        expect_near(
          residuals(fit, type), residuals(peer, type), 0.1 + 0.1 * abs(residuals(peer, type))
        )
      }
    }
  }
})

test_that("proportions with weights are successes and failures", {
  data$yes <- rbinom(80, data$w, 0.4)
  expect_same_fit(
    quick(yes / w ~ x, data, binomial(), weights = w),
    quick(cbind(yes, w - yes) ~ x, data, binomial())
  )
  expect_warning(quick(round(yes / w, 1) ~ 1, data, binomial(), weights = w), "rounded")
})

test_that("weights need not be whole, and a weight of 0 drops a response", {
  data$w <- c(0, runif(79, 0.5, 2))
  formula <- y ~ x + offset(log(e))
  fit <- quick(formula, data, poisson(), prior = steady(overdispersion = 0), weights = w)
  expect_near(coef(fit), coef(glm(formula, poisson(), data, weights = w)), 0.01)
  expect_identical(nobs(fit), 79L)
  expect_identical(weights(fit), data$w)
  expect_refusal(dglmppm(y ~ x, data, weights = -w), "`weights` must not be negative.*row 2")
  expect_refusal(dglmppm(y ~ x, data, weights = 1:3), "`weights` must be 80 numbers")
  expect_refusal(
    dglmppm(y ~ x, data, weights = replace(w, 5, NA)), "`weights` must be known.*row 5"
  )
})

test_that("offset and subset do what the formula and the data would", {
  given <- quick(y ~ x, data, poisson(), offset = log(e))
  written <- quick(y ~ x + offset(log(e)), data, poisson())
  expect_same_fit(given, written)
  expect_equal(predict(given, newdata = data[1:2, ]), predict(written, newdata = data[1:2, ]))
  expect_refusal(predict(given, newdata = data.frame(x = 0)), "`e`, the model's offset")
  data$y[2] <- -1
  some <- quick(y ~ x, data, poisson(), subset = group == "a")
  expect_same_fit(some, quick(y ~ x, data[data$group == "a", ], poisson()))
  expect_named(fitted(some), as.character(seq(1, 79, 2)))
  expect_identical(change_probs(quick(Nile, subset = 11:40))$time[1], 1881)
  expect_refusal(dglmppm(y ~ x, data, subset = 1:99), "`subset` must be")
})

test_that("a state looks for its weights and offset in new rows", {
  start <- function(...) dglmppm_online(data = data[1:20, ], particles = 100, seed = 1, ...)
  given <- start(y ~ 1, family = poisson(), offset = log(e))
  written <- start(y ~ offset(log(e)), family = poisson())
  expect_identical(
    advance(given, data[21:25, ])$particles, advance(written, data[21:25, ])$particles
  )
  weighted <- start(x ~ 1, weights = w)
  expect_refusal(advance(weighted, 3), "`w`, the model's weights")
  shifts <- sapply(
    c(1, 100), function(w) current_level(advance(weighted, data.frame(x = 0.9, w)))$mean
  )
  expect_gt(shifts[2], shifts[1])
})

test_that("na.action drops or refuses rows, which keep their place", {
  data$x[7] <- NA
  data$y[9] <- NA
  expect_refusal(dglmppm(y ~ x, data), "row 7 is NA.*na.exclude")
  expect_refusal(dglmppm(y ~ 1, data, na.action = na.fail), "missing values")
  excluded <- quick(y ~ x, data, poisson(), na.action = na.exclude)
  expect_identical(unname(which(is.na(residuals(excluded)))), c(7L, 9L))
  omitted <- quick(y ~ x, data, poisson(), na.action = "na.omit")
  expect_same_fit(omitted, excluded)
  expect_named(fitted(omitted), names(fitted(glm(y ~ x, poisson(), data))))
  expect_identical(nrow(change_probs(omitted)), 79L)
})
