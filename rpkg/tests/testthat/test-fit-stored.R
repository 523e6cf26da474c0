test_that("objects from a newer version are refused", {
  fit <- quick(step_counts)
  fit$format_version <- fit$format_version + 1L
  expect_refusal(summary(fit), "Update dglmppm")
  state <- dglmppm_online(step_counts, particles = 100)
  state$format_version <- NULL
  expect_refusal(advance(state, 1), "no format version")
})

test_that("a damaged fit gives an error of ours, not Java's", {
  fit <- quick(step_counts)
  fit$partitions <- fit$partitions[1:5]
  expect_refusal(states(fit), "^The engine stopped: the stored partitions")
})

test_that("a fit does not carry its caller's variables", {
  fit_beside <- function(ballast) {
    force(ballast)
    y <- step_counts
    quick(y ~ season(4))
  }
  expect_lt(length(serialize(fit_beside(numeric(1e6)), NULL)), 1e5)
})

test_that("a state or fit that has lost its contents is called damaged", {
  state <- dglmppm_online(step_counts, family = poisson(), particles = 100, seed = 1)
  for (particles in list(NULL, numeric())) {
    state$particles <- particles
    for (read in c(function(x) advance(x, 5), predict, current_level, print)) {
      expect_refusal(read(state), "the object is damaged")
    }
  }
  fit <- quick(step_counts, iter = 4)
  fit$partitions <- NULL
  expect_refusal(change_points(fit), "the object is damaged")
})
