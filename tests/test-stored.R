local_edition(3)

# Every file here was saved by a released version and must open for good.
for (file in list.files("stored", "[.]rds$", full.names = TRUE)) {
  test_that(paste(basename(file), "opens whole in a new process"), {
    stored <- readRDS(file)
    now <- in_new_r(function(stored) {
      library(dglmppm)
      source("stored/readings.R", local = TRUE)
      grDevices::pdf(NULL)
      fit <- stored$object
      utils::capture.output(print(fit))
      plot(predict(fit, newdata = stored$future)[1, ])
      if (inherits(fit, "dglmppm")) {
        utils::capture.output(summary(fit), generics::augment(fit), posterior::as_draws(fit))
        for (type in eval(formals(utils::getS3method("plot", "dglmppm"))$type)) plot(fit, type)
        stopifnot(is.finite(residuals(fit, "quantile", draws = 50)[1]))
        if (fit$model$prior$evolution == "additive") {
          stopifnot(is.finite(pointwise_log_lik(fit, 5)), !anyNA(predictive_draws(fit, "prior", 5)))
        }
        if (fit$format_version == 1) suppressWarnings(prior_sensitivity(fit))
        compare_models(fit, particles = 100)
        stopifnot(is.finite(suppressWarnings(backtest(fit, 1, origins = 1))$forecasts$mean))
        posterior_draws(fit, "states")
      } else {
        later <- advance(fit, stored$future, trace = TRUE)
        stopifnot(later$steps == fit$steps + nrow(stored$future), later$trace$threshold > 0)
      }
      readings(fit, stored$future)
    }, stored)
    expect_equal(now$exact, stored$readings$exact, tolerance = 1e-6)
    expect_equal(now$simulated, stored$readings$simulated, tolerance = 0.05)
  })
}

test_that("there is a stored fit and a stored state of the current format", {
  fit <- dglmppm::dglmppm(datasets::Nile, seed = 1)
  expect_true(all(file.exists(
    sprintf("stored/%s-%d.rds", c("fit", "classic", "online"), fit$format_version)
  )))
})

test_that("zoo's times survive in a process that has not loaded zoo", {
  months <- zoo::as.yearmon(2020 + 0:19 / 12)
  series <- zoo::zoo(datasets::Nile[1:20], months)
  file <- withr::local_tempfile()
  saveRDS(list(dglmppm::dglmppm(series, seed = 1), dglmppm::dglmppm_online(series, seed = 1)), file)
  for (i in 1:2) {
    times <- in_new_r(function(file, i) {
      library(dglmppm)
      object <- readRDS(file)[[i]]
      grDevices::pdf(NULL)
      if (i == 1) plot(object) else object <- advance(object, 900)
      format(predict(object, 1)$time)
    }, file, i)
    expect_identical(times, format(months[20] + i / 12))
  }
})
