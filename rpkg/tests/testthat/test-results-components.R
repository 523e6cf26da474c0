skip_if_not_installed("generics")

test_that("components add up to the predictor and recover the truth", {
  set.seed(1)
  data <- data.frame(x = rnorm(84, 10), e = runif(84, 1, 2))
  weekly <- c(3, 1, 0, 0, 0, -2, -2)
  level <- 1:84 / 20 + 4 * (1:84 > 50)
  data$y <- level + weekly + 2 * data$x + data$e + rnorm(84, 0, 0.2)
  for (prior in list(dglmppm_prior(), dglmppm_prior(evolution = "discount"))) {
    fit <- quick(
      y ~ x + season(7) + trend() + offset(e), data, prior = prior, fixed = ~ x + season()
    )
    table <- generics::components(fit)
    parts <- split(table$mean, table$component)
    expect_identical(unique(table$component), c("level", "slope", "season(7)", "covariates"))
    expect_near(parts$level + parts$`season(7)` + parts$covariates + data$e, fitted(fit), 1e-8)
    expect_near(parts$level, level + 2 * mean(data$x), 0.4)
    expect_near(parts$`season(7)`, weekly, 0.2)
    expect_near(parts$covariates, 2 * (data$x - mean(data$x)), 0.2)
    expect_equal(plot_data(fit, 0.95)$band$mean, parts$level + mean(data$e))
  }
})

test_that("a season's band is little wider at the start than later", {
  table <- generics::components(quick(log(AirPassengers) ~ trend() + season(12), iter = 2000))
  sd <- table$sd[table$component == "season(12)"]
  expect_lt(mean(sd[1:12]) / mean(sd[-(1:12)]), 1.5)
})
