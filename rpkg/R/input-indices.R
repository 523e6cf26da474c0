# Long seasons, whose detail the engine holds as seasonal indices instead of coefficients.

# Enough to find a change of season by, and as dear to filter as half of season(12).
harmonics_beside_indices <- 3

# A week in steps of five minutes.
most_phases <- 2016

# A short period that is not whole would blur its indices, each of which spans a step.
takes_indices <- function(cycle, harmonics) {
  period <- cycle$points
  if (!is.null(harmonics)) return(check_whole(harmonics, 1, period %/% 2) > 20)
  period > 26 || (period >= 14 && period %% 1 == 0)
}

# The labels of the seasons that could have indices: those that stand alone beside a level.
indexable_seasons <- function(terms) {
  labels <- attr(terms, "term.labels")
  if (attr(terms, "intercept") == 0 || length(labels) == 0) return(NULL)
  uses <- attr(terms, "factors")
  alone <- rownames(uses)[rowSums(uses > 0) == 1]
  grep("^season\\(", intersect(alone, labels), value = TRUE)
}

# Of a model's `cycles`, those that have indices.
indexed_cycles <- function(model, cycles = first_cycles(model)) {
  cycles <- Filter(function(cycle) cycle$indexed, cycles)
  cycles[names(cycles) %in% model$design$column_terms]
}

indexed_periods <- function(model) vapply(indexed_cycles(model), `[[`, 0, "period")

# Where steps fall in each season that has indices, in cycles; NULL if none has.
index_cycles <- function(design, steps, axis) {
  if (length(design$indexable) == 0) return(NULL)
  cycles <- Filter(function(cycle) cycle$indexed, season_cycles(design, steps, axis))
  do.call(cbind, lapply(cycles, function(cycle) (cycle$place - 1) / cycle$length))
}

# A term's entries for its indices. `reach` is the noise by which its drift is judged.
index_parts <- function(term, cycle, reach, scales, span) {
  period <- cycle$period
  Filter(length, list(
    # So few harmonics say nothing of their decay.
    period = period, phases = floor(min(cycle$points, most_phases)), decay = 2,
    roughness = log_uniform_prior(scales$noise_sd / cycle$points / 10, max(scales$spread, reach)),
    index_drift = if (!identical(term$drift, 0)) {
      log_uniform_prior(reach * period / span / 30, reach)
    }
  ))
}

# The harmonics that stand in for each long season's indices, as further columns by label.
stand_in_columns <- function(model) {
  cycles <- indexed_cycles(model)
  Map(function(cycle, label) {
    cycle$place <- 1 + cycle$length * model$series$cycles[, label]
    columns <- season_columns(cycle, default_harmonics(cycle, TRUE))
    columns[, -seq_len(2 * harmonics_beside_indices), drop = FALSE]
  }, cycles, names(cycles))
}

# The model with those columns after its own, though not yet with a prior for them.
with_stand_ins <- function(model, columns = stand_in_columns(model)) {
  model$series$x <- do.call(cbind, c(list(model$series$x), unname(columns)))
  labels <- rep(names(columns), vapply(columns, ncol, 0L))
  model$design$column_terms <- c(model$design$column_terms, labels)
  model
}

# The model as a particle filter can take it, with harmonics in place of indices.
without_indices <- function(model) {
  prior <- model$prior
  columns <- stand_in_columns(model)
  width <- ncol(model$series$x)
  model <- with_stand_ins(model, columns)
  prior$parts$terms <- lapply(prior$parts$terms, function(term) {
    if (is.null(term$period)) return(term)
    added <- setdiff(which(model$design$column_terms == term$label), seq_len(width))
    term$columns <- c(term$columns, added - 1L)
    term$harmonics <- c(term$harmonics, harmonic_numbers(colnames(columns[[term$label]])))
    term$decay <- default_decay()
    term[setdiff(names(term), c("period", "phases", "roughness", "index_drift"))]
  })
  extend <- function(x, value) c(x, rep(value, ncol(model$series$x) - width))
  prior$parts[c("center", "size")] <- Map(extend, prior$parts[c("center", "size")], 0:1)
  prior$state <- list(
    m0 = extend(prior$state$m0, 0), C0 = diag(extend(diag(prior$state$C0), 1)),
    center = extend(prior$state$center, 0)
  )
  model$prior <- prior
  model$spec <- engine_spec(model)
  model
}

# Runs a task of the particle filters, which the draws of a fit with indices cannot guide.
query_filter <- function(task, fit, options) {
  if (length(indexed_periods(fit$model)) == 0) return(query_fit(task, fit, options))
  run_engine(task, without_indices(fit$model), options)
}
