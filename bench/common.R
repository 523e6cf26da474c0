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
  old <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(old))
  future.apply::future_sapply(seq_len(count), function(i) {
    set.seed(i)
    suppressWarnings(task(i))
  }, future.seed = NULL, future.packages = "dglmppm")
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

# A Poisson series from 100 whose log level wanders, with jumps of 100 after
# steps 20, 40, 60 and 80, alternately up and down. The log level is pulled
# towards the last jump's landing by 1 - `phi`, and never jumps below 10.
four_jumps <- function(phi = 1) {
  level <- numeric(100)
  anchor <- current <- log(100)
  for (t in 1:100) {
    current <- anchor + phi * (current - anchor) + stats::rnorm(1, 0, sqrt(0.001))
    if (t %in% c(21, 41, 61, 81)) {
      jump <- if (t %in% c(21, 61)) 100 else -100
      anchor <- current <- log(max(10, exp(current) + jump))
    }
    level[t] <- current
  }
  data.frame(y = stats::rpois(100, exp(level)), level)
}
