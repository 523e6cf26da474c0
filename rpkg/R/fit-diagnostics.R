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

# Says what is wrong with the chains and what to do, or returns NULL.
convergence_problem <- function(fit) {
  if (is_exact(fit)) return(NULL)
  rhat <- fit$diagnostics[, "rhat"]
  ess <- fit$diagnostics[, "ess"]
  symptom <- if (any(rhat > largest_rhat, na.rm = TRUE)) {
    worst <- which.max(rhat)
    sprintf("R-hat of `%s` is %.2f", names(worst), rhat[worst])
  } else if (any(ess < least_ess_per_chain * fit$settings$chains, na.rm = TRUE)) {
    worst <- which.min(ess)
    sprintf("`%s` has only %.0f effective draws", names(worst), floor(ess[worst]))
  } else if (nrow(fit$draws) < 4 * fit$settings$chains) {
    "there are too few draws to check"
  }
  if (is.null(symptom)) return(NULL)
  sprintf("The chains have not converged: %s. %s", symptom, convergence_advice(fit))
}

# Chains that have each made only a few effective draws in a long run are stuck
# in separate modes, and running them a few times longer would not join them.
convergence_advice <- function(fit) {
  settings <- fit$settings
  ess <- min(Inf, fit$diagnostics[, "ess"], na.rm = TRUE)
  if (settings$iter >= 2000 && ess < 5 * settings$chains && settings$sampler == "auto") {
    return(paste(
      "They favour different explanations, and more iterations are unlikely to join them.",
      "See plot(fit, \"trace\"), and rule one out in dglmppm_prior(), as with drift = 1."
    ))
  }
  iter <- max(1000, 4 * settings$iter)
  # Thinning keeps as many draws as now, or enough to pass.
  thin <- iter %/% max(default_iter, nrow(fit$draws) / settings$chains)
  sprintf(
    "Fit again with iter = %.0f, warmup = %.0f%s%s.",
    iter, max(500, 4 * settings$warmup),
    if (settings$thin > 1 && thin > 1) sprintf(", thin = %.0f", thin) else "",
    if (settings$sampler == "gibbs") ", or with sampler = \"auto\"" else ""
  )
}

warn_unconverged <- function(fit) {
  problem <- convergence_problem(fit)
  if (!is.null(problem)) warn("%s", problem, class = "dglmppm_convergence")
}
