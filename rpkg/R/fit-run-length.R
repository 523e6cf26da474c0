# `iter` and `warmup` stay NULL if they are left to plan_run().
check_run <- function(chains, iter, warmup, thin, sampler) {
  settings <- list(
    chains = check_whole(chains, 1, 1000), iter = if (!is.null(iter)) check_whole(iter, 1, 1e8),
    warmup = if (!is.null(warmup)) check_whole(warmup, 0, 1e8),
    thin = check_whole(thin, 1, iter %||% default_iter), sampler = sampler
  )
  check_whole(
    chains * ((iter %||% default_iter) %/% thin), 1, limits$draws, "chains * iter / thin"
  )
  settings
}

default_iter <- 1000L

# Fills in what the user left open; neither of `iter` and `warmup` affects the other. An open run
# goes on until it has mixed: to at most 2^`doublings` times `iter`, and with `stop_early` from a
# quarter.
plan_run <- function(model, settings) {
  plan <- model_kind(model$prior)$run(model, settings$sampler)
  settings$warmup <- settings$warmup %||% plan$warmup
  if (is.null(settings$iter)) {
    length <- if (settings$thin == 1) plan[names(plan) != "warmup"] else list(iter = default_iter)
    settings[names(length)] <- length
  }
  settings
}
