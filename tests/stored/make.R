# Saves examples of a new format: Rscript tests/stored/make.R
# It never replaces a file, since the old ones are the test.
library(dglmppm)
source("tests/stored/readings.R")

set.seed(1)
data <- data.frame(
  month = seq(as.Date("2020-02-01"), by = "month", length.out = 42) - 1,
  x = rnorm(42), group = c("a", "b", "b"), exposure = runif(42, 1, 2)
)
data$y <- rnbinom(42, size = 20, mu = data$exposure * exp(2 + data$x / 4 + (1:42 > 25)))
data$y[7] <- NA
past <- data[1:40, ]
formula <- y ~ x + group + trend() + season(12, 1) + offset(log(exposure))

objects <- list(
  fit = dglmppm(
    formula, past, "negbin", time = month, fixed = ~season, chains = 2, iter = 1000, thin = 10
  ),
  classic = dglmppm(
    y ~ 1, past, poisson(), time = month, iter = 50,
    prior = dglmppm_prior(evolution = "independent")
  ),
  online = dglmppm_online(formula, past, "negbin", time = month, particles = 100),
  tied = dglmppm(
    x ~ group, transform(past, month = rep(sprintf("2020-W%02d", 31:50), each = 2)), time = month,
    weights = exposure, chains = 2, iter = 1000, thin = 10
  ),
  indexed = dglmppm(
    y ~ season(14), transform(past, y = y * (x > -0.5)), poisson(), time = month, chains = 2,
    iter = 1000, thin = 10
  ),
  dated = dglmppm(
    y ~ season("year", 1) + holidays(data.frame(holiday = "fair", date = data$month[c(5, 9, 42)])),
    past[c(1, seq(2, 39, by = 3), 9), ], poisson(), time = month, chains = 2, iter = 1000, thin = 10
  ),
  censored = dglmppm(
    survival::Surv(pmax(x, 0), x > 0, type = "left") ~ 1, past, time = month, chains = 2,
    iter = 1000, thin = 10
  )
)
for (name in names(objects)) {
  object <- objects[[name]]
  file <- sprintf("tests/stored/%s-%d.rds", name, object$format_version)
  if (!file.exists(file)) {
    future <- data[41:42, ]
    if (name == "tied") future$month <- "2020-W51"
    saveRDS(list(object = object, future = future, readings = readings(object, future)), file)
  }
}
