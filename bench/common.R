# Helpers for the benchmarks, which run from the repository's top folder.
library(dglmppm)

families <- c("gaussian", "poisson", "binomial", "negbin", "gamma")

seconds <- function(expression) system.time(expression, FALSE)[["elapsed"]]

# Prints one measured figure beside its target, if it has one.
report <- function(label, value, least = -Inf, most = Inf) {
  target <- c(
    if (least > -Inf) paste(">=", least), if (most < Inf) paste("<=", most)
  )
  verdict <- if (value >= least && value <= most) "met" else "MISSED"
  cat(sprintf(
    "%-62s %9s  %s\n", label, format(signif(value, 4)),
    if (length(target) > 0) paste0(toString(target), ": ", verdict) else ""
  ))
}

# Runs `task(i)` for each i on two workers, seeded by i.
replicate_seeded <- function(count, task) {
  # The workers stay, so that only the first task pays for starting Java.
  if (future::nbrOfWorkers() == 1) future::plan(future::multisession, workers = 2)
  future.apply::future_sapply(seq_len(count), function(i) {
    set.seed(i)
    suppressMessages(suppressWarnings(task(i)))
  }, future.seed = NULL, future.chunk.size = ceiling(count / 40), future.packages = "dglmppm",
  future.globals = as.list(globalenv()))
}

# Responses around the linear predictor `eta`. Binomial ones have ten trials.
draw_response <- function(family, eta) {
  n <- length(eta)
  switch(family,
    gaussian = stats::rnorm(n, eta),
    poisson = stats::rpois(n, exp(1.5 + eta)),
    bernoulli = stats::rbinom(n, 1, stats::plogis(eta)),
    binomial = {
      yes <- stats::rbinom(n, 10, stats::plogis(eta))
      cbind(yes, no = 10 - yes)
    },
    negbin = stats::rnbinom(n, size = 4, mu = exp(2.5 + eta)),
    gamma = stats::rgamma(n, 3, 3 / exp(eta))
  )
}

# The share of one fit's sure changes that another has too.
agreement <- function(one, other) {
  sure <- one$index[one$prob >= 0.8]
  mean(vapply(sure, function(index) any(abs(other$index - index) <= 3), NA))
}
