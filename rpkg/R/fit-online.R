#' Monitor a growing series
#'
#' `dglmppm_online()` starts a particle filter on a first stretch of data, and
#' `advance()` returns the state after more. A state is plain R data of constant
#' size, and the old one is never changed. Feeding rows singly, in batches or
#' across [saveRDS()] gives the same result.
#'
#' Default priors take their centre and scale from the first stretch, which the
#' additive model fits by Markov chains. After it the filter cannot revisit the
#' past, so it keeps the parameters varied by small random moves, an approximation
#' that lets them change slowly. The discount model does so from step 100.
#'
#' One surprising value may be an outlier or the start of a change, and gets some
#' probability of each; the next values decide.
#'
#' @section Alarms:
#' Each step that `advance()` takes is set against what earlier ones lead one to expect, if nothing
#' breaks and there is no outlier. The evidence of consecutive steps adds up, so the threshold falls
#' while a slow rise goes on. Counts are whole, and small ones meet the rate only roughly.
#'
#' That baseline is kept from the steps of an outbreak. Once it has missed 15 more of them than it
#' has taken in, the new level counts as lasting, and the alarm ends. If a step has several rows,
#' their mean is judged. See `vignette("surveillance")`.
#'
#' @inheritParams dglmppm
#' @param particles More particles cost time and give less Monte Carlo error. The
#'   default falls from 1,000 to 300 as the coefficients grow; the discount model has 2,000.
#' @param false_alarms The share of ordinary steps that may raise an alarm.
#' @param direction Whether to watch for values that are too high, too low, or both.
#' @param state A state from `dglmppm_online()` or `advance()`.
#' @param newdata The new rows, with the columns of the first stretch, or bare
#'   responses if the model needs nothing else. Without times they are the next
#'   steps, and times under another name are refused. Times may be irregular, and skipped
#'   ones count as missing. All the rows of one time must come together.
#' @param k Numbers of steps to look back.
#' @param level The probability of the interval.
#' @param trace Whether to keep what a monitor would have known after each new row.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise empty.
#' @param x The `trace` of a state.
#' @param threshold The probability of a recent change to mark.
#' @return `dglmppm_online()` and `advance()`: a state, which
#'   [predict.dglmppm()] also takes. Its `log_score` holds the log predictive
#'   density of the last response, `outlier_prob` the probability that it was an
#'   outlier, `alarm` whether it raised one, and `steps` the number of steps seen. [outliers()]
#'   lists recent ones.
#'   If asked for, its `trace` is a data frame that `plot()` draws, with a row for
#'   each new step: `time`, `observed`, the `mean`, `lower` and `upper` of
#'   `current_level()`, `recent_change`, `outlier_prob` and `log_score`; and `alarm`, with the
#'   `expected` value and the `threshold` that the step had to pass, both from earlier steps alone.
#'   In both directions that is the upper one, beside a `lower_threshold`.
#'
#'   `recent_change()`: for each `k`, the probability that a new block began
#'   with one of the last `k` observations.
#'
#'   `block_age()`: the `prob` of each `age`, the observations in the current
#'   block.
#'
#'   `current_level()`: the `time`, `mean`, `lower` and `upper` of the mean
#'   response at the last step.
#' @example man-roxygen/limit-threads.R
#' @examples
#' state <- dglmppm_online(c(4, 6, 5, 3, 7, 5, 4, 6), family = poisson(), seed = 1)
#' state <- advance(state, c(5, 19, 22), trace = TRUE)
#' plot(state$trace)
#' state
#' recent_change(state, k = 1:3)
#' head(block_age(state))
#' current_level(state)
#' predict(state, h = 2)
#' @example man-roxygen/restore-options.R
#' @export
dglmppm_online <- function(formula, data = NULL, family = stats::gaussian(),
                           time = NULL, prior = dglmppm_prior(),
                           particles = NULL, seed = NULL, ..., fixed = NULL,
                           breaks = NULL, weights = NULL, subset = NULL, offset = NULL,
                           na.action = NULL, # nolint: object_name_linter.
                           false_alarms = 0.005, direction = c("up", "down", "both")) {
  check_dots_empty(...)
  direction <- check_choice(direction)
  watch <- list(false_alarms = check_false_alarms(false_alarms), direction = direction)
  arguments <- data_arguments(parent.frame(), environment())
  model <- build_model(formula, data, family, prior, fixed, breaks, arguments)
  tell_limits(model)
  particles <- check_particles(particles %||% model_kind(model$prior)$online_particles(model))
  settings <- c(list(particles = particles, seed = check_seed(seed)), watch)
  state <- new_stored(
    "dglmppm_online", model = model, settings = settings, steps = 0,
    particles = numeric()
  )
  absorb_rows(state, model[c("series", "time")])
}

#' @rdname dglmppm_online
#' @export
advance <- function(state, newdata, ..., trace = FALSE, k = 5, level = 0.95) {
  check_dots_empty(...)
  state <- open_state(state)
  if (missing(newdata)) abort("`newdata` is missing: give the new rows.")
  options <- if (check_flag(trace)) list(trace = check_whole(k), level = check_level(level))
  model <- state$model
  rows <- later_rows(model, newdata, state$steps, model$time)
  if (!is.null(rows$series$tied) && has_one_noise(model)) {
    abort(paste(
      "This state began with one row at each time, and its autocorrelated noise cannot take",
      "several. Begin with data that have several, or with dglmppm_prior(autocorrelation = 0)."
    ))
  }
  absorb_rows(state, rows, options)
}

# States of formats 1 and 2 begin to watch with these.
default_watch <- list(false_alarms = 0.005, direction = "up")

check_false_alarms <- function(rate) {
  if (!is_number(rate) || rate <= 0 || rate >= 1) {
    abort("`false_alarms` must be a share above 0 and below 1, not %s.", describe(rate))
  }
  min(max(rate, 1e-12), 1 - 1e-12)
}

alarm_table <- function(judged, direction) {
  judged <- as.data.frame(replace(judged, is.nan(judged), NA))
  table <- data.frame(
    alarm = judged$alarm == 1, expected = judged$expected,
    threshold = if (direction == "down") judged$lower else judged$upper
  )
  if (direction == "both") table$lower_threshold <- judged$lower
  table
}

has_one_noise <- function(model) {
  parts <- model$prior$parts
  model$family == "gaussian" && !identical(parts$autocorrelation %||% 0, 0) &&
    is.null(parts$correlated_sd)
}

# The state's model keeps only the last row.
absorb_rows <- function(state, rows, tracing = NULL) {
  state$settings <- utils::modifyList(default_watch, state$settings)
  options <- c(state$settings, tracing, alarms_length = length(state$alarms))
  stored <- c(state$particles, state$alarms)
  result <- run_engine("advance", state$model, options, rows$series, stored)
  last <- length(rows$series$y)
  state$model$series <- lapply(rows$series[names(rows$series) != "tied"], take_rows, last)
  state$model$time <- rows$time[length(rows$time)]
  rows$index <- state$steps + row_steps(rows$series)
  rows$time <- rows$time[row_steps(rows$series)]
  state$steps <- rows$index[last]
  state[c("particles", "alarms")] <- result[c("state", "alarms")]
  judged <- alarm_table(result$judged, state$settings$direction)
  state$alarm <- any(utils::tail(judged$alarm, 1))
  scores <- replace(result$log_score, is.na(result$log_score), NA)
  state$log_score <- c(stats::na.omit(scores[rows$index == state$steps]), NA_real_)[1]
  state$outlier_prob <- result$outlier_prob[1]
  state$recent <- recent_rows(state$recent, rows, result)
  state$trace <- if (!is.null(tracing)) {
    new_trace(state, rows, result$trace, scores, judged, tracing)
  }
  state$format_version <- format_version
  state
}

# The last rows, the latest first, padded so that a state keeps its size.
recent_rows <- function(old, rows, result) {
  kept <- seq_along(result$outlier_prob)
  push <- function(new, earlier) c(rev(utils::tail(new, length(kept))), earlier)[kept]
  expected <- result$recent_mean
  expected[!utils::tail(complete_rows(rows$series), length(expected))] <- NA
  list(
    index = push(rows$index, old$index), time = push(as.numeric(rows$time), old$time),
    prob = result$outlier_prob,
    observed = push(observed_mean(rows$series), old$observed),
    expected = push(expected, old$expected)
  )
}

recent_outliers <- function(state, min_prob) {
  recent <- state$recent
  back <- rev(which(recent$prob > min_prob))
  time <- as.numeric(recent$time[back])
  storage.mode(time) <- storage.mode(state$model$time)
  attributes(time) <- attributes(state$model$time)
  data.frame(
    index = as.integer(recent$index[back]), time = given_times(state$model$axis, time),
    prob = as.numeric(recent$prob[back]), observed = as.numeric(recent$observed[back]),
    expected = as.numeric(recent$expected[back])
  )
}

new_trace <- function(state, rows, table, scores, judged, options) {
  model <- state$model
  judged <- judged[row_steps(rows$series), ]
  judged[!complete_rows(rows$series), -1] <- NA
  table[!complete_rows(rows$series), c("mean", "lower", "upper")] <- NA
  time <- given_times(model$axis, rows$time)
  structure(
    data.frame(
      time, observed = observed_mean(rows$series), table, log_score = scores, judged,
      row.names = NULL
    ),
    class = c("dglmppm_trace", "data.frame"), labels = axis_labels(model), k = options$trace,
    times = data.frame(time, at = rows$time)
  )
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
    time = step_times(state$model), summary[, c("mean", "lower", "upper"), drop = FALSE]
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
    if (model_kind(x$model$prior)$has_outliers) {
      sprintf("Probability that the last observation was an outlier: %.2f", x$outlier_prob)
    },
    if (isTRUE(x$alarm)) "The last step raised an alarm.",
    sep = "\n"
  )
  invisible(x)
}
