skip_if_not_installed("future")

set.seed(1)
sales <- data.frame(
  shop = rep(c("north", "broken", "south"), each = 40), week = 101:140,
  sold = rpois(120, rep(c(5, 25, 8, 8, 8, 8), each = 20))
)
sales$sold[45] <- -1

fit_all <- function(...) {
  period <- 4
  dglmppm_many(
    sold ~ season(period, 1), sales, by = "shop", time = "week", seed = 1,
    family = poisson(), fixed = ~season, ...
  )
}

test_that("one bad series is named and the others survive", {
  expect_warning(many <- fit_all(), "1 series failed.*`broken`.*negative")
  expect_identical(many$changes[c("shop", "time")], data.frame(shop = "north", time = 120L))
  expect_identical(many$summary$changes, c(1L, NA, 0L))
  expect_identical(change_points(many$fits$north), change_points(many)[-1])
  expect_null(many$fits$broken)
  expect_output(print(many), "3 series: 1 with changes.*1 failed")
  lean <- suppressWarnings(fit_all(keep = "summaries"))
  expect_null(lean$fits)
  expect_identical(lean$summary, many$summary)
})

test_that("a socket cluster gives the same results, with progress", {
  skip_if_not_installed("progressr")
  expected <- suppressWarnings(fit_all())
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  ticks <- 0
  withCallingHandlers(
    many <- suppressWarnings(withr::with_options(list(progressr.enable = TRUE), fit_all())),
    progression = function(update) ticks <<- ticks + identical(update$type, "update")
  )
  expect_identical(many[c("changes", "summary")], expected[c("changes", "summary")])
  expect_same_fit(many$fits$south, expected$fits$south)
  expect_equal(ticks, 3)
})

test_that("mistakes that affect every series stop the call", {
  expect_refusal(dglmppm_many(sold ~ 1, sales, by = "store"), "`by` must name")
  expect_refusal(dglmppm_many(sold ~ 1, sales, by = shop, itre = 1), "`itre`")
  expect_refusal(dglmppm_many(bought ~ 1, sales, by = shop), "Every series failed.*bought")
})

test_that("a series is updated alone, whatever the long frame is called", {
  data <- sales[sales$shop != "broken", ]
  many <- suppressWarnings(
    dglmppm_many(sold ~ 1, data, shop, family = poisson(), iter = 50, seed = 1)
  )
  expect_same_fit(without_convergence(update(many$fits$north)), many$fits$north)
  expect_identical(nobs(without_convergence(update(many$fits$south, . ~ week))), 40L)
})

test_that("a key may have the name of a result's column, and glm's arguments pass", {
  data <- transform(sales, error = shop, size = 1)
  many <- suppressWarnings(dglmppm_many(
    sold ~ 1, data, c("error", "size"), family = poisson(), iter = 50, seed = 1,
    subset = week != 105, weights = week / week, offset = 0 * week
  ))
  expect_identical(anyDuplicated(names(many$changes)) + anyDuplicated(names(many$summary)), 0L)
  expect_identical(many$summary$nobs, rep(39L, 3))
  expect_gt(many$changes$.size, 15)
  expect_output(print(many), "0 failed")
})
