check_run <- function(chains, iter, warmup, thin, sampler) {
  settings <- list(
    chains = check_whole(chains, 1, 1000), iter = check_whole(iter, 1, 1e8),
    warmup = check_whole(warmup, 0, 1e8), thin = check_whole(thin, 1, iter), sampler = sampler
  )
  check_whole(chains * (iter %/% thin), 1, limits$draws, "chains * iter / thin")
  settings
}

# The settings of a run whose length the user left open. The engine runs the chains until they
# have mixed: to at most 2^`doublings` times `iter`, and with `stop_early` from a quarter.
default_run <- function(model, settings) {
  if (!is_additive(model$prior)) {
    settings$doublings <- if (settings$sampler == "auto" && length(model$series$x) <= 2000) 4L
    return(settings)
  }
  run <- if (length(model$series$y) > 20000) {
    # A long series has a nearly normal posterior, which chains find soon.
    list(warmup = 100L, iter = 400L, doublings = 2L)
  } else {
    list(warmup = 120L, stop_early = TRUE, doublings = affordable_doublings(model, settings$iter))
  }
  utils::modifyList(settings, run)
}

# A cheap fit may grow to a few seconds, and a dear one to four times its length.
affordable_doublings <- function(model, iter) {
  per_row <- (if (model$family == "gaussian") 1 else 1.15) + ncol(model$series$x)^2 / 150
  work <- iter * (length(model$series$y) + 150) * per_row
  as.integer(max(2, floor(log2(5.4e6 / work))))
}
