skip_if_not_installed("generics")

set.seed(1)
sorted <- data.frame(day = 1:30, x = rnorm(30))
sorted$y <- rpois(30, exp(2 + sorted$x / 2))
order <- sample(30)
shuffled <- sorted[order, ]
fit_to <- function(data, ...) suppressMessages(quick(y ~ x, data, poisson(), time = day))
expected <- fitted(fit_to(sorted))

test_that("fitted values and residuals follow the rows of the data", {
  fit <- fit_to(shuffled)
  expect_identical(fitted(fit), setNames(expected[order], order))
  expect_equal(unname(residuals(fit)), shuffled$y - expected[order])
  expect_identical(fitted(fit, interval = TRUE)$time, shuffled$day)
  expect_identical(generics::augment(fit)$time, sorted$day)
  expect_equal(model.frame(fit), model.frame(y ~ x, shuffled), ignore_attr = "terms")
  expect_equal(model.matrix(fit), model.matrix(y ~ x, shuffled), ignore_attr = "assign")
  expect_length(fitted(fit_to(sorted[-5, ])), 30)
  expect_named(fitted(fit_to(shuffled[-5, ])), rownames(shuffled)[-5])
})

test_that("augment lines up with the data, or refuses", {
  added <- function(fit, data) generics::augment(fit, data = data)$.fitted
  expect_identical(added(fit_to(shuffled), shuffled), expected[order])
  expect_identical(added(fit_to(sorted), shuffled), expected[order])
  gapped <- fit_to(sorted[-5, ])
  expect_identical(added(gapped, sorted[-5, ]), fitted(gapped)[-5])
  some <- quick(y ~ x, sorted, poisson(), subset = day > 10)
  expect_identical(added(some, sorted), c(rep(NA, 10), unname(fitted(some))))
  twice <- rbind(shuffled, transform(sorted, x = -x))
  fit <- fit_to(twice)
  expect_identical(added(fit, twice), unname(fitted(fit)))
  expect_named(generics::augment(fit, twice)[1:4], c(names(twice), ".fitted"))
  expect_identical(added(fit, twice[60:1, ]), rev(unname(fitted(fit))))
  expect_refusal(added(fit, data.frame(twice[60:1, ], row.names = NULL)), "do not match")
})

test_that("tidiers take broom's arguments and warn of others", {
  fit <- fit_to(sorted)
  plain <- generics::tidy(fit, "coefficients")
  ratios <- generics::tidy(fit, "coefficients", exponentiate = TRUE)
  expect_identical(ratios[c(2, 4, 5)], exp(plain[c(2, 4, 5)]))
  expect_identical(generics::tidy(fit, "coefficients", conf.int = FALSE), plain[1:3])
  for (tidier in c(generics::tidy, generics::glance, generics::augment)) {
    expect_warning(tidier(fit, expo_nentiate = TRUE), "`expo_nentiate`")
  }
  expect_identical(
    confint(fit, "x"), matrix(unlist(plain[2, 4:5]), 1, dimnames = list("x", c("2.5 %", "97.5 %")))
  )
  names(sorted)[2] <- "time"
  expect_identical(anyDuplicated(names(generics::augment(quick(y ~ time, sorted)))), 0L)
})

test_that("posterior's formats and simulate keep R's conventions", {
  skip_if_not_installed("posterior")
  fit <- fit_to(sorted)
  for (format in c("array", "matrix", "list", "rvars")) {
    convert <- getExportedValue("posterior", paste0("as_draws_", format))
    draws <- convert(fit, what = "changes", thin = 10)
    expect_equal(posterior::ndraws(draws), 40)
    expect_match(posterior::variables(draws), "^change")
  }
  first <- simulate(fit, 2, newdata = sorted[1, "x", drop = FALSE])
  assign(".Random.seed", attr(first, "seed"), globalenv())
  expect_identical(simulate(fit, 2, newdata = sorted[1, "x", drop = FALSE]), first)
  seeded <- simulate(fit, seed = 5, newdata = data.frame(x = 0))
  expect_identical(attr(seeded, "seed"), attr(simulate(lm(y ~ x, sorted), seed = 5), "seed"))
})
