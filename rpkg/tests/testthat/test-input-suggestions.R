suggestions <- function(formula, ...) {
  model <- build_model(
    formula, NULL, ..., prior = dglmppm_prior(), fixed = NULL, breaks = NULL,
    arguments = list(formula = quote(y), env = globalenv())
  )
  capture_messages(suggest_terms(model))
}

test_that("a plain season that is left out is suggested once", {
  expect_match(suggestions(nottem, "gaussian"), "Add season\\(12\\)")
  expect_match(suggestions(log(UKgas) ~ trend(), "gaussian"), "Add season\\(4\\)")
  expect_length(suggestions(nottem ~ season(), "gaussian"), 0)
  set.seed(1)
  expect_match(suggestions(rpois(140, c(9, 9, 9, 9, 9, 2, 3) * 3), "poisson"), "season\\(7\\)")
})

test_that("noise, steps and wandering suggest nothing", {
  set.seed(1)
  for (i in 1:30) {
    y <- 100 + rep(c(0, 5, 0), each = 40) + cumsum(rnorm(120, 0, i %% 2)) + rnorm(120)
    expect_length(suggestions(if (i > 15) ts(y, frequency = 12) else y, "gaussian"), 0)
  }
})

test_that("swings that grow with the level name the remedy", {
  expect_match(
    suggestions(AirPassengers ~ trend() + season(), "gaussian"),
    "season of `AirPassengers` grows.*log\\(AirPassengers\\)"
  )
  expect_length(suggestions(log(AirPassengers) ~ trend() + season(), "gaussian"), 0)
  set.seed(1)
  expect_match(suggestions(exp(1:150 / 50 + rnorm(150, 0, 0.1)), "gaussian"), "noise of `y` grows")
})

test_that("a season that is there, or that only ties make, is not suggested", {
  set.seed(1)
  y <- c(rep(0, 80), rpois(40, 50))
  expect_length(suggestions(y ~ season(7), "poisson"), 0)
  expect_length(suggestions(y ~ factor(1:120 %% 7), "poisson"), 0)
})

test_that("a running total is named, and a steep trend is not", {
  set.seed(1)
  for (mean in c(0.5, 20, 1e4)) {
    expect_match(suggestions(cumsum(rpois(100, mean)), "poisson"), "running total")
  }
  expect_length(suggestions(1000 + 1:100 + rnorm(100, 0, 0.1), "gaussian"), 0)
})
