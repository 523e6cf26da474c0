# Long seasons, whose detail the engine holds as seasonal indices instead of coefficients.

# Enough to find a change of season by, and as dear to filter as half of season(12).
harmonics_beside_indices <- 3

# A short period that is not whole would blur its indices, each of which spans a step.
takes_indices <- function(period, harmonics) {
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

# The periods of the seasons that have indices, by label.
indexed_periods <- function(model) {
  seasons <- Filter(function(row) isTRUE(attr(row, "indexed")), season_rows(model))
  vapply(seasons[names(seasons) %in% model$design$column_terms], attr, 0, "period")
}

# A term's entries for its indices. `reach` is the noise by which its drift is judged.
index_parts <- function(term, period, reach, scales, span) {
  Filter(length, list(
    # So few harmonics say nothing of their decay.
    period = period, decay = 2,
    roughness = log_uniform_prior(scales$noise_sd / period / 10, max(scales$spread, reach)),
    index_drift = if (!identical(term$drift, 0)) {
      log_uniform_prior(reach * period / span / 30, reach)
    }
  ))
}

# The harmonics that stand in for each long season's indices, as further columns by label.
stand_in_columns <- function(model) {
  lapply(indexed_periods(model), function(period) {
    columns <- season_columns(row_steps(model$series), period, default_harmonics(period, TRUE))
    columns[, -seq_len(2 * harmonics_beside_indices), drop = FALSE]
  })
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
    term[setdiff(names(term), c("period", "roughness", "index_drift"))]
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
