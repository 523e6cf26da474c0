largest_rhat <- 1.05
least_ess <- 100

# Split R-hat and effective size of each parameter, on normal scores of the
# ranks: the drift piles up near 1, where raw values say little about mixing.
diagnose <- function(fit) {
  draws <- parameter_draws(fit)
  chains <- fit$settings$chains
  t(apply(draws, 2, function(x) {
    if (length(x) < 4 * chains || is_constant(x)) return(c(rhat = NA, ess = NA))
    scores <- stats::qnorm((rank(x) - 3 / 8) / (length(x) + 1 / 4))
    scores <- matrix(scores, ncol = chains)
    half <- nrow(scores) %/% 2
    mixing(matrix(scores[seq_len(2 * half), ], half))
  }))
}

is_constant <- function(x) {
  diff(range(x)) <= 1e-12 * max(abs(x))
}

# The estimators of Vehtari and others (2021), a chain a column. Every fit runs
# them, and coda's autoregressions would take longer than a short fit does.
mixing <- function(chains) {
  n <- nrow(chains)
  means <- colMeans(chains)
  size <- stats::nextn(2 * n)
  padded <- rbind(sweep(chains, 2, means), matrix(0, size - n, ncol(chains)))
  power <- rowMeans(Mod(stats::mvfft(padded))^2)
  covariance <- Re(stats::fft(power, inverse = TRUE))[seq_len(n)] / size / n
  within <- covariance[1] * n / (n - 1)
  total <- covariance[1] + stats::var(means)
  correlation <- c(1, 1 - (within - covariance[-1]) / total)
  pairs <- colSums(matrix(correlation[seq_len(n %/% 2 * 2)], 2))
  time <- 2 * sum(pmax(cummin(pairs), 0)) - 1
  c(rhat = sqrt(total / within), ess = length(chains) / max(time, 0.5))
}

# Settings for a second try, if the first fell short and the series is cheap.
longer_settings <- function(fit) {
  settings <- fit$settings
  ess <- min(Inf, fit$diagnostics[, "ess"], na.rm = TRUE)
  wanted <- 125 * settings$chains
  short <- ess < wanted || !is.null(convergence_problem(fit))
  if (short && settings$sampler == "auto" && length(fit$model$series$x) <= 2000) {
    factor <- as.integer(min(16, max(4, ceiling(2 * wanted / ess))))
    counts <- c("iter", "warmup", "thin")
    settings[counts] <- lapply(settings[counts], `*`, factor)
    settings
  }
}

# Says what is wrong with the chains and what to do, or returns NULL.
convergence_problem <- function(fit) {
  if (is_exact(fit)) return(NULL)
  settings <- fit$settings
  rhat <- fit$diagnostics[, "rhat"]
  ess <- fit$diagnostics[, "ess"]
  symptom <- if (any(rhat > largest_rhat, na.rm = TRUE)) {
    worst <- which.max(rhat)
    sprintf("R-hat of `%s` is %.2f", names(worst), rhat[worst])
  } else if (any(ess < least_ess, na.rm = TRUE)) {
    worst <- which.min(ess)
    sprintf("`%s` has only %.0f effective draws", names(worst), ess[worst])
  } else if (settings$iter %/% settings$thin < 4) {
    "there are too few draws to check"
  }
  if (is.null(symptom)) return(NULL)
  sprintf(
    "The chains have not converged: %s. Fit again with iter = %.0f, warmup = %.0f%s.",
    symptom, max(1000, 4 * settings$iter), max(500, 4 * settings$warmup),
    if (settings$sampler == "gibbs") ", or with sampler = \"auto\"" else ""
  )
}

warn_unconverged <- function(fit) {
  problem <- convergence_problem(fit)
  if (!is.null(problem)) warn("%s", problem, class = "dglmppm_convergence")
}
