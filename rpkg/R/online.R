#' Monitor a growing series
#'
#' `dglmppm_online()` starts a particle filter on a first stretch of data, and
#' `advance()` returns the state after more. A state is plain R data of constant
#' size, and the old one is never changed. Feeding rows singly, in batches or
#' across [saveRDS()] gives the same result.
#'
#' Default priors take their centre and scale from the first stretch. For the
#' first 100 steps the filter is exact up to Monte Carlo error. Later it cannot
#' revisit the past, so it keeps a sampled discount, drift or dispersion varied
#' by small random moves, an approximation; fixed ones need none.
#'
#' @inheritParams dglmppm
#' @param particles More particles cost time and give less Monte Carlo error.
#' @param state A state from `dglmppm_online()` or `advance()`.
#' @param newdata The new rows, with the columns of the first stretch, or bare
#'   responses if the model needs nothing else. Without times they are the next
#'   steps; skipped times count as missing.
#' @param k Numbers of steps to look back.
#' @param level The probability of the interval.
#' @return `dglmppm_online()` and `advance()`: a state, which
#'   [predict.dglmppm()] also takes. Its `log_score` holds the log predictive
#'   density of the last response, and `steps` the number of steps seen.
#'
#'   `recent_change()`: for each `k`, the probability that a new block began
#'   with one of the last `k` observations.
#'
#'   `block_age()`: the `prob` of each `age`, the observations in the current
#'   block.
#'
#'   `current_level()`: the `time`, `mean`, `lower` and `upper` of the mean
#'   response at the last step.
#' @examples
#' state <- dglmppm_online(c(4, 6, 5, 3, 7, 5, 4, 6), family = poisson(), seed = 1)
#' state <- advance(state, c(5, 19, 22))
#' state
#' recent_change(state, k = 1:3)
#' head(block_age(state))
#' current_level(state)
#' predict(state, h = 2)
#' @export
dglmppm_online <- function(formula, data = NULL, family = stats::gaussian(),
                           time = NULL, prior = dglmppm_prior(),
                           particles = 2000, seed = NULL, ..., fixed = NULL,
                           breaks = NULL) {
  check_dots_empty(...)
  if (missing(formula)) abort("`formula` is missing: give a formula or a series.")
  arguments <- list(
    formula = substitute(formula), time = substitute(time), env = parent.frame()
  )
  model <- build_model(
    formula, data, family, prior, fixed, breaks, arguments, online = TRUE
  )
  settings <- list(particles = check_particles(particles), seed = check_seed(seed))
  state <- new_stored(
    "dglmppm_online", model = model, settings = settings, steps = 0,
    particles = numeric()
  )
  absorb_rows(state, model[c("series", "time")])
}

#' @rdname dglmppm_online
#' @export
advance <- function(state, newdata) {
  state <- open_state(state)
  if (missing(newdata)) abort("`newdata` is missing: give the new rows.")
  model <- state$model
  absorb_rows(state, later_rows(model, newdata, state$steps, model$time))
}

# The state's model keeps only the last row.
absorb_rows <- function(state, rows) {
  result <- query_state("advance", state, state$settings, rows$series)
  last <- length(rows$time)
  state$model$series <- lapply(rows$series, function(x) {
    if (is.matrix(x)) x[last, , drop = FALSE] else x[last]
  })
  state$model$time <- rows$time[last]
  state$steps <- state$steps + last
  state$particles <- result$state
  missing <- is.na(state$model$series$y)
  state$log_score <- if (missing) NA_real_ else result$log_score[last]
  state
}

query_state <- function(task, state, options = list(),
                        series = state$model$series) {
  run_engine(task, state$model, options, series, stored = state$particles)
}

#' @rdname dglmppm_online
#' @export
recent_change <- function(state, k = 1) {
  ages <- block_age(state)
  if (length(k) == 0) abort("`k` must have at least one number.")
  began_within(ages, k, state$steps)
}

began_within <- function(ages, k, steps) {
  vapply(k, function(k) {
    min(1, sum(ages$prob[ages$age <= check_whole(k) & ages$age < steps]))
  }, 0)
}

#' @rdname dglmppm_online
#' @export
block_age <- function(state) {
  ages <- as.data.frame(query_state("online_ages", open_state(state))$ages)
  data.frame(age = as.integer(ages$age), prob = ages$prob)
}

#' @rdname dglmppm_online
#' @export
current_level <- function(state, level = 0.95) {
  state <- open_state(state)
  options <- list(level = check_level(level))
  summary <- query_state("online_level", state, options)$level
  summary[!complete_rows(state$model$series), ] <- NA
  data.frame(
    time = state$model$time, summary[, c("mean", "lower", "upper"), drop = FALSE]
  )
}

#' @export
print.dglmppm_online <- function(x, ...) {
  level <- current_level(x)
  ages <- block_age(x)
  back <- c(1, 5, 20)
  cat(
    sprintf("Online %s", model_heading(x$model)),
    sprintf("%s steps, to %s", with_commas(x$steps), format_times(x$model)),
    sprintf(
      "Level: %s (95%% interval %s to %s)", format_numbers(level$mean),
      format_numbers(level$lower), format_numbers(level$upper)
    ),
    sprintf(
      "Age of the current block: %d steps (median)",
      ages$age[cumsum(ages$prob) >= 0.5][1]
    ),
    sprintf(
      "Probability of a change in the last %s steps: %s",
      toString(back), toString(sprintf("%.2f", began_within(ages, back, x$steps)))
    ),
    sep = "\n"
  )
  invisible(x)
}
