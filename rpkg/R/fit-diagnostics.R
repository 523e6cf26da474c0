largest_rhat <- 1.05
least_ess_per_chain <- 100

# The engine's split R-hat and effective size of each parameter that is shown, and then of what
# it checks besides. An exact fit has only the first.
diagnose <- function(fit, result) {
  mixing <- result$mixing
  rownames(mixing) <- colnames(fit$draws)
  others <- setdiff(colnames(result$checks), colnames(fit$draws))
  checks <- if (length(others) > 0) t(result$checks[, others, drop = FALSE])
  if (!is.null(checks)) {
    rownames(checks) <- model_kind(fit$model$prior)$part_names(fit$model$prior, others)
  }
  mixing <- rbind(mixing[colnames(parameter_draws(fit)), , drop = FALSE], checks)
  replace(mixing, is.nan(mixing), NA)
}

is_constant <- function(x) {
  diff(range(x)) <= 1e-12 * max(abs(x))
}

# The quantity that fails its check worst, as a `name` and a `symptom`; NULL if all pass.
failed_check <- function(fit) {
  if (is_exact(fit)) return(NULL)
  rhat <- fit$diagnostics[, "rhat"]
  ess <- fit$diagnostics[, "ess"]
  if (any(rhat > largest_rhat, na.rm = TRUE)) {
    name <- names(which.max(rhat))
    list(name = name, symptom = sprintf("R-hat of `%s` is %.2f", name, rhat[name]))
  } else if (any(ess < least_ess_per_chain * fit$settings$chains, na.rm = TRUE)) {
    name <- names(which.min(ess))
    size <- floor(ess[name])
    list(name = name, symptom = sprintf("`%s` has only %.0f effective draws", name, size))
  } else if (nrow(fit$draws) < 4 * fit$settings$chains) {
    list(symptom = "there are too few draws to check")
  }
}

# Says what is wrong with the chains and what to do, or returns NULL.
convergence_problem <- function(fit) {
  failed <- failed_check(fit)
  if (is.null(failed)) return(NULL)
  paste(c(
    sprintf("The chains have not converged: %s.", failed$symptom),
    if (!is.null(failed$name)) what_is_unsettled(fit, failed$name), convergence_advice(fit)
  ), collapse = " ")
}

warn_unconverged <- function(fit) {
  problem <- convergence_problem(fit)
  if (!is.null(problem)) warn("%s", problem, class = "dglmppm_convergence")
}
