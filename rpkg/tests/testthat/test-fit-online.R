test_that("online probabilities equal enumeration", {
  y <- c(2, 0, 3, 1, 9, 12, 8, 11)
  prior <- published_prior(beta_prior(1, 3), discount = 0.2)
  state <- advance(dglmppm_online(y[1:3], family = poisson(), prior = prior), y[4:8])
  expected <- enumerate_poisson(y, 0.2)
  recent <- sapply(c(1:7, 7), function(k) {
    sum(expected$weight[rowSums(expected$z[, (8 - k):7, drop = FALSE]) > 0])
  })
  expect_near(recent_change(state, c(1:7, 50)), recent, 1e-10)
  expect_equal(sum(block_age(state)$prob), 1)
  fit <- dglmppm(y, family = poisson(), prior = prior, seed = 1)
  expect_near(current_level(state)$mean, fitted(fit)[8], 0.05)
  expect_near(predict(state, 1)$mean, predict(fit, 1)$mean, 0.05)
})

test_that("single rows, batches and restarts agree in every family", {
  set.seed(1)
  formula <- as.formula("y ~ x + trend() + season(7, 1)", globalenv())
  file <- withr::local_tempfile()
  for (family in all_families) {
    data <- data.frame(day = as.Date("2024-01-01") + 0:109, x = rnorm(110))
    data$y <- draw_response(family, data$x / 4 + (1:110 > 104))
    data$y[102] <- NA
    start <- dglmppm_online(formula, data[1:94, ], family, time = day, particles = 100)
    state <- start
    for (t in 95:110) {
      saveRDS(advance(state, data[t, ]), file)
      state <- readRDS(file)
    }
    expect_identical(state, advance(start, data[95:110, ]))
    expect_identical(object.size(state), object.size(start))
    expect_message(skipping <- advance(start, data[c(95:101, 103:110), ]), "skipped")
    expect_identical(skipping$particles, state$particles)
    future <- data.frame(x = 0, trials = 20)
    expect_equal(predict(state, newdata = future)$time, as.Date("2024-04-20"))
  }
})

test_that("a failed advance leaves the state usable", {
  data <- data.frame(y = step_counts, year = 2001:2016)
  state <- dglmppm_online(y ~ 1, data, poisson(), time = year, seed = 1)
  expected <- advance(state, 14)
  expect_refusal(advance(state, c(14, -1)), "negative.*row 2")
  expect_refusal(advance(state, data[16, ]), "after 2016")
  expect_refusal(advance(state, data.frame(y = 1, year = 1e7)), "up to 1,000,000 steps")
  expect_refusal(advance(state, data.frame(count = 1)), "`y`")
  expect_refusal(advance(state, numeric()), "no rows")
  expect_identical(advance(state, data.frame(y = 14, year = 2017L)), expected)
  expect_output(print(expected), "17 steps, to 2017")
})

test_that("bare responses work however the first ones were named", {
  data <- data.frame(y = step_counts)
  start <- function(...) dglmppm_online(..., particles = 100, seed = 1)
  longer <- c(step_counts, 1)
  expected <- advance(start(step_counts), 14)$particles
  for (state in list(start(y ~ 1, data), start(data$y ~ 1), start(longer[1:16] ~ 1))) {
    expect_identical(advance(state, 14)$particles, expected)
  }
  expect_refusal(advance(state, data), "no column")
  expect_identical(advance(start(log(y) ~ 1, data), 14)$model$series$y, log(14))
})

test_that("the filter recovers from a jump far outside its forecast", {
  set.seed(1)
  for (family in c("gaussian", "poisson", "negbin", "gamma")) {
    state <- dglmppm_online(1 + rpois(600, 10), family = family, particles = 500)
    state <- advance(state, rpois(3, 1e5))
    expect_gt(recent_change(state, 3), 0.9)
    state <- advance(state, rpois(300, 1e5))
    expect_near(current_level(state)$mean, 1e5, 2000)
    expect_near(predict(state, 1)$median, 1e5, 5000)
  }
})

test_that("a spike raises no alarm, and a lasting change does", {
  set.seed(1)
  state <- dglmppm_online(rpois(100, 20), family = poisson())
  expect_gt(advance(state, 70)$outlier_prob, 0.5)
  state <- advance(state, c(70, 20, 21, 19), trace = TRUE)
  expect_lt(max(state$trace$recent_change), 0.9)
  expect_lt(recent_change(state, 5), 0.05)
  found <- outliers(state)
  expect_equal(unlist(found[c("index", "time", "observed")]), c(101, 101, 70), ignore_attr = TRUE)
  expect_near(found$expected, 20, 1.5)
  expect_gt(recent_change(advance(state, c(42, 39, 41)), 5), 0.9)
  expect_null(advance(state, 20)$trace)
})

test_that("a trace is what advancing row by row would have shown", {
  for (prior in list(dglmppm_prior(), published_prior())) {
    state <- dglmppm_online(step_counts[1:5], family = poisson(), prior = prior, particles = 200)
    trace <- advance(state, step_counts[6:12], trace = TRUE, k = 3, level = 0.8)$trace
    for (i in 1:7) {
      state <- advance(state, step_counts[5 + i])
      expect_equal(
        unlist(
          trace[i, c(
            "time", "mean", "lower", "upper", "recent_change", "outlier_prob", "log_score"
          )]
        ),
        unlist(
          c(current_level(state, 0.8), recent_change(state, 3), state$outlier_prob, state$log_score)
        ),
        ignore_attr = TRUE
      )
    }
  }
  withr::local_pdf(NULL)
  expect_silent(plot(trace, main = "Title"))
  expect_refusal(plot(trace["time"]), "all its columns")
})
