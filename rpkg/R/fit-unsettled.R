# Words for what a fit that has not converged leaves open, and for what would help.

checked_meanings <- c(
  blocks = "how many breaks there are", change_rate = "how many breaks there are",
  break_place = "where the breaks are", discount = "how large the breaks are",
  drift = "how much of the movement is drift", dispersion = "how large the noise is",
  log_lik = "how closely the series is fitted", outliers = "how common outliers are",
  autocorrelation = "how long the noise lingers", amplitude = "how strong a pattern is",
  zeros = "how many of the zeros are structural", power = "how the noise grows with the level"
)

what_is_unsettled <- function(fit, name) {
  open <- sprintf("Unsettled is %s", checked_meanings[[sub("\\[.*", "", name)]])
  if (fit$settings$chains == 1) return(paste0(open, "."))
  stretches <- disputed_stretches(fit)
  if (nrow(stretches) == 0) return(paste0(open, "; no stretch has two readings."))
  worst <- stretches[1, ]
  times <- unique(format_times(fit$model, fit$model$time[c(worst$first, worst$last + 1)]))
  others <- nrow(stretches) - 1
  sprintf(
    "%s. From %s to %s the series has two readings: one chain finds %s there, and another %.0f%s.",
    open, times[1], times[length(times)], counted(worst$most, "break"), worst$fewest,
    if (others > 0) sprintf(" (they also differ in %s)", counted(others, "other place")) else ""
  )
}

# Where two chains' mean numbers of breaks differ by over a half, the widest gap first: the `first`
# and `last` site, and those numbers rounded.
disputed_stretches <- function(fit) {
  means <- chain_break_means(fit)
  width <- min(nrow(means), max(5, nrow(means) %/% 50))
  totals <- diff(rbind(0, apply(means, 2, cumsum)), lag = width)
  by_chain <- as.data.frame(totals)
  gaps <- do.call(pmax, by_chain) - do.call(pmin, by_chain)
  found <- data.frame(first = 0, last = 0, most = 0, fewest = 0)[0, ]
  while (max(gaps) > 0.5) {
    start <- which.max(gaps)
    sites <- start - 1 + seq_len(width)
    mass <- cumsum(means[sites, which.max(totals[start, ])])
    ends <- sites[findInterval(c(0.05, 0.95) * mass[width], mass) + 1]
    counts <- range(totals[start, ])
    found[nrow(found) + 1, ] <- c(ends, round(counts[1]) + round(diff(counts)), round(counts[1]))
    gaps[abs(seq_along(gaps) - start) < width] <- 0
  }
  found
}

# Each site's share of draws with a break, in a column for each chain.
chain_break_means <- function(fit) {
  chains <- fit$settings$chains
  stored <- nrow(fit$draws) %/% chains
  kept <- unique(round(seq(1, stored, length.out = 200)))
  rows <- as.vector(outer(kept, (seq_len(chains) - 1) * stored, "+"))
  sites <- length(fit$change_prob)
  chain <- rep((rows - 1) %/% stored, fit$draws[rows, "blocks"] - 1)
  breaks <- recall("breaks", fit, list(select = rows - 1))$breaks
  matrix(tabulate(breaks + chain * sites, sites * chains), sites) / length(kept)
}

# Chains that have each made only a few effective draws in a full run are stuck in separate
# modes, and running them a few times longer would not join them.
convergence_advice <- function(fit) {
  settings <- fit$settings
  ess <- min(Inf, fit$diagnostics[, "ess"], na.rm = TRUE)
  is_stuck <- settings$iter >= 500 && ess < 5 * settings$chains && settings$sampler == "auto"
  misfit <- if (settings$iter >= 500) likely_misfit(fit$model)
  if (!is_stuck) return(c(longer_run(fit, ess), misfit))
  c(
    "The chains favour different explanations, and more iterations are unlikely to join them.",
    misfit %||% paste(
      "See plot(fit, \"trace\"). Give the `breaks` that you know of, or rule an explanation out",
      "in dglmppm_prior(), as with drift = 1."
    )
  )
}

longer_run <- function(fit, ess) {
  settings <- fit$settings
  factor <- min(25, max(2, 1.5 * least_ess_per_chain * settings$chains / ess))
  iter <- 1000 * ceiling(factor * settings$iter / 1000)
  # Thinning keeps as many draws as now, or enough to pass.
  thin <- iter %/% max(default_iter, nrow(fit$draws) / settings$chains)
  sprintf(
    "Fit again with iter = %.0f, warmup = %.0f%s%s.", iter, max(500, 2 * settings$warmup),
    if (thin > 1) sprintf(", thin = %.0f", thin) else "",
    if (settings$sampler == "gibbs") ", or with sampler = \"auto\"" else ""
  )
}

# A model that does not fit has many poor readings, and mixes slowly among them.
likely_misfit <- function(model) {
  model <- examined_model(model)
  period <- (if (is_numbered(model$axis)) missing_day(model)) %||% missing_season(model)
  y <- stats::na.omit(model$series$y)
  if (!is.null(period)) {
    sprintf("It may help to add season(%g), which the series plainly has.", period)
  } else if (model$family == "gaussian" && all(is_whole(y)) && min(y) == 0 && max(y) < 1e4) {
    "The responses look like counts, so family = \"negbin\" may help."
  } else if (!is.null(grows_with_level(model))) {
    "The series swings more where it is higher, so fitting its logarithm may help."
  }
}

# Bare row numbers may be steps of 60, 30, 15, 10 or 5 minutes. Of the days that the series then
# shows, this is the shortest after which it is about as like itself as after any.
missing_day <- function(model) {
  periods <- unlist(lapply(c(24, 48, 96, 144, 288), missing_season, model = model))
  if (length(periods) == 0) return(NULL)
  ranks <- rank(utils::head(model$series$y, most_examined), na.last = "keep")
  gaps <- vapply(periods, function(lag) mean(diff(ranks, lag)^2, na.rm = TRUE), 0)
  periods[gaps <= 1.25 * min(gaps)][1]
}
