unit_of <- function(times) {
  axis <- suppressMessages(place_times(read_times(times)))$axis
  c(axis$step, axis$period_unit)
}

test_that("irregular times take the step of their grid or schedule, or else their median gap", {
  set.seed(1)
  start <- as.Date("2020-01-01")
  expect_equal(unit_of(start + 7 * sort(sample(90, 25))), c(7, 7))
  expect_equal(unit_of(start + 7 * 1:40 + sample(0:1, 40, TRUE)), c(7, 7))
  month_ends <- seq(start, by = "month", length.out = 60) - 1
  last_workdays <- month_ends - pmax(0, as.numeric(format(month_ends, "%u")) - 5)
  expect_near(unit_of(last_workdays), 30.44, 0.05)
  expect_equal(unit_of(start + cumsum(rep(c(1, 20, 45), 9)))[2], 1)
  expect_equal(unit_of(.POSIXct(cumsum(rexp(50, 1 / 5000)), "UTC"))[2], 3600)
  expect_message(fit_at(cumsum(sqrt(1:16))), "follows elapsed time.*is 3.*units of 1")
})

test_that("uneven steps have the posterior and forecasts of a dense normal model", {
  set.seed(1)
  when <- cumsum(rexp(14))
  later <- max(when) + c(0.2, 3, 40)
  y <- rnorm(14)
  prior <- dglmppm_prior(
    change = 0, drift_sd = 0.3, outliers = 0, autocorrelation = 0.6, dispersion = 1, m0 = 0, C0 = 4
  )
  fit <- suppressMessages(quick(y ~ 1, time = when, prior = prior, iter = 1000))
  places <- (c(when, later) - when[1]) / fit$model$axis$step
  level <- 4 + 0.09 * outer(places, places, pmin)
  whole <- level + 0.6^abs(outer(places, places, "-"))
  weights <- solve(whole[1:14, 1:14], whole[1:14, 15:17])
  expect_near(states(fit)$mean, level[1:14, 1:14] %*% solve(whole[1:14, 1:14], y), 1e-6)
  made <- predict(fit, newdata = data.frame(when = later), level = 0.6827)
  sd <- sqrt(diag(whole[15:17, 15:17] - whole[15:17, 1:14] %*% weights))
  expect_equal(made$time, later)
  expect_near(made$mean, drop(y %*% weights), 0.1 * sd)
  expect_near((made$upper - made$lower) / 2, sd, 0.05 * sd)
})

test_that("irregular times agree with a grid of missing responses", {
  set.seed(1)
  y <- rnorm(150, 0.02 * 1:150 + 4 * (1:150 > 70) + cospi(1:150 / 3))
  kept <- sort(c(1, sample(2:149, 55), 150))
  grid <- quick(replace(y, -kept, NA) ~ trend() + season(6, 1), iter = 500)
  uneven <- suppressMessages(quick(y[kept] ~ trend() + season(6, 1), time = kept, iter = 500))
  expect_false(uneven$model$axis$regular)
  expect_near(fitted(uneven), fitted(grid)[kept], 0.35)
  gap <- kept[findInterval(70, kept) + 0:1]
  expect_output(print(uneven), sprintf("between %d and %d", gap[1], gap[2]))
  inside <- sum(change_probs(grid)$prob[gap[1]:(gap[2] - 1)])
  expect_near(change_probs(uneven)$prob[match(gap[1], kept)], inside, 0.15)
  far <- predict(uneven, newdata = data.frame(kept = 180))
  expect_near(unlist(far[-1]), unlist(predict(grid, 30)[30, -1]), 0.5)
})

test_that("forecasts take any future times, and refuse others", {
  days <- as.Date("2024-01-01") + 7 * 0:15
  fit <- fit_at(days)
  ahead <- function(times) predict(fit, newdata = data.frame(times), paths = 2000)
  whole <- predict(fit, 10, paths = 2000)
  expect_equal(ahead(days[16] + c(70, 7))[-1], whole[c(10, 1), -1], ignore_attr = TRUE)
  expect_message(made <- ahead(days[16] + 3), "placed by elapsed time")
  expect_near(made$mean, 15, 2)
  expect_finite(ahead(days[16] + 7e4))
  expect_refusal(ahead(days[16] + c(7, 0)), "must come after 2024-04-15, but row 2")
  expect_refusal(ahead(days[16] + 1e8), "up to 1,000,000 steps")
  fit <- quick(step_counts, family = poisson(), time = days, prior = published_prior())
  expect_refusal(predict(fit, newdata = data.frame(days = days[16] + 3)), "keep the spacing")
})

test_that("an online state ages by elapsed time, in any batches", {
  set.seed(1)
  for (first in list(1:30, cumsum(rexp(30)))) {
    later <- max(first) + cumsum(c(0.3, 1, 3.4, 0.5, 2, 1))
    rows <- data.frame(when = c(first, later), y = rnorm(36))
    start <- suppressMessages(dglmppm_online(y ~ 1, rows[1:30, ], time = when, particles = 200))
    singly <- suppressMessages(Reduce(advance, split(rows[31:36, ], 1:6), start))
    expect_equal(singly$particles, suppressMessages(advance(start, rows[31:36, ]))$particles)
  }
  after_gap <- function(gap) {
    recent_change(advance(singly, data.frame(when = rows$when[36] + gap, y = NA)))
  }
  expect_gt(after_gap(20), 5 * after_gap(1))
})
