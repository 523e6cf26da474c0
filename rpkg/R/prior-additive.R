# The additive model's parts, by their arguments of dglmppm_prior().
additive_arguments <- c(
  "drift_sd", "jump_sd", "outliers", "autocorrelation", "overdispersion",
  "variance_change", "regularity", "lean", "bursts", "zeros", "power"
)

# Settles `evolution = "auto"`: whatever only the discount model has selects it.
choose_evolution <- function(prior, sampler = "auto") {
  if (!inherits(prior, "dglmppm_prior")) {
    abort(
      "`prior` must come from dglmppm_prior() or published_prior(), not be %s.",
      describe(prior)
    )
  }
  of_discount <- c(
    "`discount`" = !is.null(prior[["discount"]]),
    "a `drift` other than 1" = !identical(prior[["drift"]] %||% 1, 1),
    "`change = 1`" = identical(prior$change, 1),
    "`moments = \"first_order\"`" = prior$moments == "first_order",
    "`sampler = \"gibbs\"`" = sampler == "gibbs"
  )
  cause <- c(names(which(of_discount)), "this `evolution`")[1]
  if (identical(prior$evolution, "auto")) {
    prior$evolution <- if (any(of_discount)) "discount" else "additive"
  }
  given <- names(Filter(length, prior[additive_arguments]))
  if (identical(prior$evolution, "additive")) {
    if (!any(of_discount)) return(prior)
    abort("%s belongs to the discount model, not to `evolution = \"additive\"`.", cause)
  }
  if (length(given) > 0) {
    abort("`%s` belongs to the additive model, but %s selects another.", given[1], cause)
  }
  prior
}

# Fills in the additive model's defaults. `span` is the number of steps to
# expect: the lower limits are where a part could not be seen in that many.
resolve_additive <- function(prior, model, scales, span, online) {
  check_parts_apply(prior, model$family)
  noise <- scales$noise_sd
  # On a log or logit scale nothing ordinary moves by more than a few units.
  cap <- function(x, most) if (model$family == "gaussian") x else min(x, most)
  terms <- additive_terms(prior, model, scales, span)
  parts <- c(
    break_parts(prior, model, scales, cap, online), noise_parts(prior, model, scales, cap, span),
    outlier_parts(prior, scales, max(span, length(model$series$y)), online),
    trend_parts(prior, model, scales, cap, span, terms), zero_parts(prior, model, online)
  )
  if (identical(prior$change, 0) && length(model$breaks) == 0) {
    # With no breaks, there is nothing to learn about them.
    parts[c("slope_jump", "variance_change", "regularity", "zeros_change")] <- NULL
    parts$jump_sd <- noise
  }
  # The filter keeps enough digits while a jump is within this factor of the noise. An online one
  # keeps more, and must reach levels that its first rows give no sign of.
  largest_jump <- cap((if (online) 1e9 else 1e7) * sqrt(scales$floor), 10)
  prior$change <- prior$change %||% log_uniform_prior(min(0.03, 0.3 / span), 0.15)
  prior$parts <- c(
    Filter(length, parts),
    list(
      noise = noise, row_noise = scales$row_sd, floor = scales$floor, largest_jump = largest_jump,
      terms = terms
    )
  )
  prior
}

check_parts_apply <- function(prior, family) {
  label <- families[[family]]$label
  if (!is.null(prior$overdispersion) && !is.null(families[[family]]$dispersion)) {
    abort("The %s family has `dispersion` in place of `overdispersion`.", label)
  }
  if (families[[family]]$support != "count" && !identical(prior$zeros %||% 0, 0)) {
    abort("`zeros` is for the Poisson and negative binomial families, not the %s.", label)
  }
  if (family != "tweedie" && !is.null(prior$power)) {
    abort("`power` is for the Tweedie family, not the %s.", label)
  }
  if (family != "gaussian" && !identical(prior$variance_change %||% 0, 0)) {
    abort("`variance_change` is for the Normal family, not the %s.", label)
  }
}

# The chance that a break involves a term of each kind. Those of the last two
# are shared out among the terms of that kind.
break_shares <- c(level = 0.8, slope = 0.5, season = 0.1, coefficient = 0.15)

# A term for each of the formula's, the level and slope first. The fixed columns
# of a term make one of their own.
additive_terms <- function(prior, model, scales, span) {
  design <- model$design
  kinds <- column_kinds(design)
  is_fixed <- seq_along(kinds) %in% model$fixed | kinds == "holiday"
  is_own <- is_own_holiday(design)
  key <- paste(design$column_terms, is_fixed, is_own)
  leading_first <- unique(key[order(match(kinds, names(break_shares)))])
  groups <- split(seq_along(kinds), factor(key, leading_first))
  given <- drift_by_column(prior$drift_sd, design)
  free_kinds <- kinds[!duplicated(key) & !is_fixed]
  noise <- scales$noise_sd
  reach <- if (model$family == "gaussian") noise else min(noise, 0.5)
  cycles <- indexed_cycles(model)
  unname(lapply(groups, function(columns) {
    kind <- kinds[columns[1]]
    term <- list(
      label = design$column_terms[columns[1]], kind = kind, columns = columns - 1L,
      share = 0, drift = 0
    )
    if (!is_fixed[columns[1]]) {
      term$share <- break_shares[[kind]] / sqrt(sum(free_kinds == kind))
      # Whoever asks for a slope expects it to take its share of the breaks.
      if (kind == "level" && "slope" %in% free_kinds) term$share <- term$share / 2
      if (is.null(prior[["drift"]])) {
        term$drift <- given[[columns[1]]] %||% default_drift(kind, reach, span)
      }
    }
    if (is_own[columns[1]] && is.null(prior$C0)) {
      term$amplitude <- log_uniform_prior(noise / 4, max(scales$spread, 4 * noise))
    }
    if (kind == "season") {
      term$harmonics <- harmonic_numbers(design$columns[columns])
      if (is.null(prior$C0)) {
        term$amplitude <- log_uniform_prior(noise / span, max(scales$spread, 4 * noise))
        term$decay <- default_decay()
      }
      # Of a season whose columns are fixed only in part, the free ones take the indices.
      owner <- design$column_terms == term$label
      if (term$label %in% names(cycles) && (term$share > 0 || all(is_fixed[owner]))) {
        own <- index_parts(term, cycles[[term$label]], reach, scales, span)
        term[names(own)] <- own
      }
    }
    term
  }))
}

default_decay <- function() uniform_prior(0, 4)

default_drift <- function(kind, noise, span) {
  switch(kind,
    level = log_uniform_prior(noise / span, 2 * noise, off = 0.5),
    slope = log_uniform_prior(noise / span^2, noise / 3, off = 0.5),
    season = log_uniform_prior(noise / span, noise, off = 0.5),
    # Few breaks involve a covariate alone, so at even odds drift would explain its jumps away.
    coefficient = log_uniform_prior(noise / span, noise, off = 0.95)
  )
}

# `drift_sd` is the level's, or a list by term. Returns a list by column.
drift_by_column <- function(drift_sd, design) {
  by_column <- vector("list", length(design$columns))
  if (is.null(drift_sd)) return(by_column)
  if (!is.list(drift_sd) || is_sampled(drift_sd)) drift_sd <- list(level = drift_sd)
  for (name in names(drift_sd)) {
    term <- switch(name, level = "1", slope = "trend()", name)
    if (name %in% design$column_terms) term <- name
    by_column[named_columns(term, design, "drift_sd")] <- drift_sd[name]
  }
  by_column
}
