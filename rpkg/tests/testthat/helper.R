all_families <- c("gaussian", "poisson", "binomial", "negbin", "gamma")

without_convergence <- function(expression) {
  withCallingHandlers(expression, dglmppm_convergence = function(w) {
    invokeRestart("muffleWarning")
  })
}

# A short run, for tests that are not about convergence.
quick <- function(..., iter = 200, chains = 2, seed = 1) {
  call <- match.call()
  call[[1]] <- quote(dglmppm)
  call[c("iter", "chains", "seed", "warmup")] <- list(iter, chains, seed, 150)
  without_convergence(eval(call, parent.frame()))
}

expect_refusal <- function(expression, pattern) {
  testthat::expect_error({{ expression }}, pattern, class = "dglmppm_error")
}

expect_near <- function(actual, expected, within) {
  testthat::expect_lte(max(abs(actual - expected) / within), 1)
}

expect_same_fit <- function(fit, other) {
  testthat::expect_identical(as.data.frame(fit), as.data.frame(other))
}

expect_finite <- function(table) {
  numbers <- unlist(Filter(is.numeric, as.data.frame(table)))
  testthat::expect_true(all(is.finite(numbers)))
}

# Responses around a linear predictor; binomial ones have 20 trials.
draw_response <- function(family, eta) {
  n <- length(eta)
  switch(family,
    gaussian = stats::rnorm(n, eta, 0.4),
    poisson = stats::rpois(n, exp(2 + eta)),
    binomial = {
      yes <- stats::rbinom(n, 20, stats::plogis(eta - 0.5))
      cbind(yes, no = 20 - yes)
    },
    negbin = stats::rnbinom(n, size = 10, mu = exp(3 + eta)),
    gamma = stats::rgamma(n, 8, 8 / exp(eta))
  )
}

step_counts <- c(3, 5, 4, 2, 6, 4, 3, 5, 14, 17, 12, 15, 18, 13, 16, 15)

fit_at <- function(times, y = step_counts) quick(y, family = poisson(), time = times)

# A Kalman filter and smoother on dense matrices, apart from the engine.
kalman <- function(y, x, m, v, noise, g = diag(length(m)), kept = 1) {
  n <- length(y)
  kept <- rep_len(kept, n)
  steps <- vector("list", n)
  for (t in seq_len(n)) {
    if (t > 1) {
      m <- g %*% m
      v <- g %*% v %*% t(g) / kept[t]
    }
    step <- list(a = m, r = v, f = sum(x[t, ] * m))
    step$q <- drop(x[t, ] %*% v %*% x[t, ]) + noise
    if (!is.na(y[t])) {
      gain <- v %*% x[t, ] / step$q
      m <- m + gain * (y[t] - step$f)
      v <- v - gain %*% t(gain) * step$q
    }
    steps[[t]] <- c(step, list(m = m, v = v, s = m, sv = v))
  }
  for (t in rev(seq_len(n - 1))) {
    later <- steps[[t + 1]]
    j <- steps[[t]]$v %*% t(g) %*% solve(later$r)
    steps[[t]]$s <- steps[[t]]$m + j %*% (later$s - later$a)
    steps[[t]]$sv <- steps[[t]]$v + j %*% (later$sv - later$r) %*% t(j)
  }
  function(name, read = drop) t(sapply(steps, function(step) read(step[[name]])))
}

# Every partition of a Poisson level series with m0 = 1 and C0 = 10, with its
# posterior weight; `discount = NULL` restarts each block.
enumerate_poisson <- function(y, discount, shapes = c(1, 3)) {
  n <- length(y)
  z <- as.matrix(expand.grid(rep(list(0:1), n - 1)))
  likelihood <- apply(z, 1, function(breaks) {
    start <- law <- c(0.1, exp(-1) / 10)
    total <- 1
    for (t in seq_len(n)) {
      if (t > 1 && breaks[t - 1]) {
        law <- if (is.null(discount)) start else law * discount
      }
      total <- total * stats::dnbinom(y[t], law[1], mu = law[1] / law[2])
      law <- law + c(y[t], 1)
    }
    total
  })
  k <- rowSums(z)
  weight <- likelihood * beta(shapes[1] + k, shapes[2] + n - 1 - k) /
    beta(shapes[1], shapes[2])
  list(
    z = z, weight = weight / sum(weight), log_evidence = log(sum(weight)),
    prob = unname(colSums(z * weight)) / sum(weight)
  )
}
