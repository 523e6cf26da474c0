test_that("bad responses name the variable, the cause and the row", {
  refuse <- function(sold, family, pattern) {
    expect_refusal(dglmppm(sold ~ 1, family = family), paste0("`sold`.*", pattern))
  }
  for (family in c("poisson", "negbin")) {
    refuse(c(1, 2.5, 3), family, "whole.*row 2 is 2.5")
    refuse(c(1, 3, -2), family, "negative.*row 3 is -2")
    refuse(c(1, 1e13), family, "up to 1e12.*row 2")
  }
  for (family in all_families) {
    refuse(c(1, Inf, 1), family, "finite.*row 2 is Inf")
    refuse(c("1", "1,204"), family, "numeric.*row 2 is \"1,204\"")
  }
  refuse(factor(c(7, 8)), "poisson", "not factor.*row 1")
  refuse(c(1, 0, 2), "gamma", "positive.*row 2 is 0")
  refuse(c(0, 1, 0.4), "binomial", "cbind.*row 3")
  refuse(gl(3, 1), "binomial", "two levels")
  refuse(cbind(c(1, 7), 5 - c(1, 7)), "binomial", "than trials.*row 2.*7 of 5")
  refuse(cbind(1:3, 1:3), "poisson", "2 columns")
})

test_that("binary responses are read as glm reads them", {
  y <- rep(c(0, 0, 1, 0, 1, 1), each = 3)
  fit <- quick(y, family = binomial())
  expect_same_fit(quick(y == 1, family = binomial()), fit)
  expect_same_fit(quick(factor(y, labels = c("no", "yes")), family = binomial), fit)
  expect_same_fit(quick(cbind(y, 1 - y) ~ 1, family = "binomial"), fit)
})

test_that("constant series are finite and have no change", {
  cases <- list(
    list(rep(7, 30), "poisson"), list(rep(0, 30), "poisson"),
    list(rep(7, 30), "negbin"), list(rep(0, 30), "negbin"),
    list(rep(7, 30), "gaussian"), list(rep(0, 30), "gaussian"),
    list(rep(7, 30), "gamma"), list(rep(0, 30), "binomial"),
    list(rep(1, 30), "binomial"), list(numeric(3000), "poisson")
  )
  for (case in cases) {
    fit <- quick(case[[1]], family = case[[2]])
    expect_identical(nrow(change_points(fit)), 0L)
    expect_finite(as.data.frame(fit))
    expect_finite(states(fit, draws = 20))
    expect_finite(predict(fit, 3))
  }
})

test_that("sparse counts keep a narrow, finite band", {
  for (family in c("poisson", "negbin")) {
    fit <- quick(c(rep(0, 200), 1, 0, 0, 2, rep(0, 20)), family = family)
    expect_lt(max(fitted(fit, interval = TRUE, draws = 100)$upper), 20)
    expect_finite(states(fit))
    expect_lte(max(predict(fit, 5)$upper), 2)
  }
})

test_that("counts above 2^31 give right changes and forecasts", {
  set.seed(1)
  mu <- rep(c(3e9, 6e9), each = 20)
  y <- round(rnorm(40, mu, sqrt(mu)))
  for (family in c("poisson", "negbin")) {
    fit <- quick(y, family = family)
    expect_identical(change_points(fit)$index, 20L)
    expect_near(predict(fit, 2)$median, 6e9, 1e7)
  }
})

test_that("missing responses keep their places", {
  set.seed(1)
  for (family in all_families) {
    y <- as.matrix(draw_response(family, rep(c(0, 2), each = 20)))
    y[c(1, 5:9, 40), 1] <- NA
    fit <- quick(y, family = family)
    expect_identical(change_points(fit)$index, 20L)
    expect_finite(fitted(fit, interval = TRUE))
    expect_identical(which(is.na(residuals(fit))), c(1L, 5:9, 40L))
    expect_identical(nrow(change_probs(fit)), 39L)
  }
})

test_that("a response too small to fit is named", {
  expect_refusal(dglmppm(Nile * 1e-100), "`y` is too small.*Rescale")
  expect_identical(change_points(quick(Nile * 1e-36))$time, 1898)
})
