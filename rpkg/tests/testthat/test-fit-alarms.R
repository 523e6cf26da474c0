set.seed(1)
history <- rpois(80, 20)
watch <- function(later, ..., first = history, family = poisson()) {
  state <- dglmppm_online(first, family = family, particles = 200, seed = 1, ...)
  advance(state, later, trace = TRUE)$trace
}

test_that("with a known law, the threshold is its quantile and alarms come at the stated rate", {
  known <- still_prior(m0 = 0, C0 = 1e-10, dispersion = 1)
  y <- rnorm(1500)
  for (direction in c("up", "down", "both")) {
    trace <- watch(
      y, first = c(1, -1), family = gaussian(), prior = known, false_alarms = 0.1,
      direction = direction
    )
    expect_near(mean(trace$alarm), 0.1, 4 * sqrt(0.09 / 1500))
    above <- direction != "down" & y > trace$threshold
    below <- direction != "up" & y < (trace$lower_threshold %||% trace$threshold)
    expect_identical(trace$alarm, above | below)
    expect_near(trace$expected, 0, 0.08)
  }
})

test_that("a row's limits owe nothing to it, and batches change nothing", {
  for (prior in list(dglmppm_prior(), published_prior())) {
    later <- c(21, 50, 55, NA, 18, 25)
    trace <- watch(later, prior = prior)
    expect_identical(trace$alarm, c(FALSE, TRUE, TRUE, FALSE, FALSE, FALSE))
    limits <- c("expected", "threshold")
    expect_equal(watch(c(21, 20), prior = prior)[limits], trace[1:2, limits], ignore_attr = TRUE)
    state <- dglmppm_online(history, family = poisson(), prior = prior, particles = 200, seed = 1)
    expect_equal(Reduce(advance, later, state)$alarms, advance(state, later)$alarms)
    expect_output(print(advance(state, 60)), "raised an alarm")
  }
})

test_that("evidence gathers over steps that are each ordinary", {
  expect_false(any(watch(rep(c(29, 14), 4))$alarm))
  expect_true(any(watch(rep(29, 5))$alarm))
})

test_that("an outbreak does not teach the baseline, but a lasting level does", {
  trace <- watch(c(rpois(8, 60), rpois(10, 20), rpois(40, 60)))
  expect_true(all(trace$alarm[c(1:8, 19:28)]))
  expect_near(trace$expected[1:28], 20, 3)
  expect_lte(sum(trace$alarm[c(10:18, 36:58)]), 1)
  expect_near(trace$expected[45:58], 60, 8)
  with_past <- watch(20, first = replace(history, 40:42, c(40, 45, 35)))
  expect_near(with_past$threshold, trace$threshold[1], 2)
})

test_that("values far beyond the first ones raise an alarm at once, and soon are the level", {
  trace <- watch(1000 * rnorm(8, 100), first = rnorm(50, 100), family = gaussian())
  expect_true(trace$alarm[1])
  expect_near(trace$mean[7:8], 1e5, 1e4)
})

test_that("rows of one step, and trials, are judged in their own units", {
  rows <- data.frame(t = rep(1:42, each = 2), x = 0:1, n = c(100, 300))
  rows$y <- rbinom(84, rows$n, ifelse(rows$t == 42, 0.4, 0.2))
  for (case in list(list(cbind(y, n - y) ~ x, binomial()), list(y / n ~ x, gaussian()))) {
    state <- suppressMessages(
      dglmppm_online(case[[1]], rows[1:80, ], case[[2]], t, particles = 200)
    )
    trace <- advance(state, rows[81:84, ], trace = TRUE)$trace
    expect_identical(trace$alarm, c(FALSE, FALSE, TRUE, TRUE))
    expect_near(c(trace$expected, trace$threshold), rep(c(0.2, 0.28), each = 4), 0.04)
  }
})

test_that("a rate outside (0, 1) is refused", {
  for (rate in list(0, 1, -0.1, NA, "0.01")) {
    expect_refusal(dglmppm_online(history, false_alarms = rate), "above 0 and below 1")
  }
  expect_refusal(dglmppm_online(history, direction = "left"), "`direction`")
})
