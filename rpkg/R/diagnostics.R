largest_rhat <- 1.05
least_ess <- 100

# Split R-hat and effective size of each parameter, on normal scores of the
# ranks: the drift piles up near 1, where raw values say little about mixing.
diagnose <- function(fit) {
  draws <- parameter_draws(fit)
  chains <- fit$settings$chains
  t(apply(draws, 2, function(x) {
    if (length(x) < 4 * chains || is_constant(x)) return(c(rhat = NA, ess = NA))
    scores <- matrix(stats::qnorm(rank(x) / (length(x) + 1)), ncol = chains)
    c(rhat = split_rhat(scores), ess = effective_size(scores))
  }))
}

is_constant <- function(x) {
  diff(range(x)) <= 1e-12 * max(abs(x))
}

split_rhat <- function(chains) {
  n <- nrow(chains) %/% 2
  halves <- matrix(chains[seq_len(2 * n), ], n)
  within <- mean(apply(halves, 2, stats::var))
  sqrt((n - 1) / n + stats::var(colMeans(halves)) / within)
}

# A chain that never moved has nothing to estimate from; R-hat judges it.
effective_size <- function(chains) {
  moved <- !apply(chains, 2, is_constant)
  if (!any(moved)) return(ncol(chains))
  mean(coda::effectiveSize(chains[, moved])) * ncol(chains)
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
