# Reads the rows that follow step `done`, whose time is `last`, with their responses if they
# are `observed`, or else for a forecast of `h` steps. Returns the `series`, the `time` of
# every step up to the last of them, and each row's `position` in the series.
later_rows <- function(model, newdata, done, last, observed = TRUE, h = NULL) {
  input <- if (observed) observed_input(model, newdata) else unwrap_data(newdata, "newdata")
  columns <- input$values
  check_columns(model$design$variables, columns, "covariates or offsets")
  rows <- if (observed) NROW(input$response) else future_rows(newdata, columns, h)
  if (rows == 0) abort("`newdata` has no rows.")
  weights <- read_weights(later_extra(model, "weights", columns, optional = !observed))
  response <- if (observed) {
    read_response(input$response, model$response$name, model$family, model$response, weights)
  } else {
    future_response(model, columns, rows, weights)
  }
  times <- later_times(model, input, rows, last)
  if (!observed) check_horizon(times, h)
  placed <- later_steps(model, times, done, last, observed)
  time <- placed$steps$time
  tell_doubt(model$axis, c(last, time))
  if (!observed) warn_holidays_end(model, time)
  frame <- later_frame(model, columns, take_steps(placed$steps, placed$index))
  frame[["(offset)"]] <- later_extra(model, "offset", columns)
  frame[["(weights)"]] <- weights
  needed <- !observed | !is.na(response$y) | is.na(weights %||% 1)
  check_covariates(frame, needed, "in `newdata`")
  laid <- layout_rows(model$design, frame, response, placed$index, placed$steps, model$axis)
  if (observed) {
    laid$series <- apply_limits(laid$series, model$response$limits, model$family)
    check_model_takes(model$prior, model$family, laid$series)
  }
  if (observed && isTRUE(model$pooled)) laid <- pool_rows(laid, model$family)
  c(laid, list(time = time))
}

future_rows <- function(newdata, columns, h) {
  if (is.data.frame(newdata)) return(nrow(newdata))
  if (length(columns) > 0) max(vapply(columns, NROW, 0)) else h %||% 10
}

check_horizon <- function(times, h) {
  steps <- length(unique(times))
  if (steps != (h %||% steps)) {
    abort("`newdata` must have a row for each of the %d steps, not %d.", h, steps)
  }
  check_whole(steps, 1, 1e5, "h")
}

# A row without a weight is one observation.
future_response <- function(model, columns, rows, weights) {
  if (isTRUE(model$response$counts_trials)) {
    columns$trials <- columns[["trials"]] %||% weights
    weights <- NULL
  }
  if (!is.null(weights)) {
    abort_at_row(weights == 0, weights, "`weights` must be positive in `newdata`")
  }
  list(
    y = rep(NA_real_, rows), trials = future_trials(model, columns, rows),
    weights = weights %||% if (!is.null(model$series$weights)) rep(1, rows)
  )
}

# Adds the `response` to the columns and times. New responses may come bare.
observed_input <- function(model, newdata) {
  input <- unwrap_series(newdata %||% numeric())
  variables <- model$response$variables
  if (is_sts(newdata) && !identical(variables, "observed")) {
    return(list(values = input["population"], times = input$times, response = input$values))
  }
  if (is_sts(newdata)) input$values <- as.list(sts_table(newdata))
  is_bare <- is.atomic(input$values) &&
    !(length(variables) > 0 && all(variables %in% colnames(input$values)))
  if (!is_bare) {
    input <- unwrap_data(newdata, "newdata")
  } else if (length(variables) == 1 && !is_call_to(model$formula[[2]], c("$", "[", "[["))) {
    input$values <- stats::setNames(list(input$values), variables)
  } else {
    return(list(values = list(), times = input$times, response = input$values))
  }
  if (length(variables) == 0) {
    abort("The response `%s` is no column; give its new values bare.", model$response$name)
  }
  check_columns(variables, input$values, "response")
  input$response <- unwrap_series(with_context("The response cannot be evaluated", {
    eval(model$formula[[2]], input$values, design_env(model$design))
  }))$values
  input
}

check_columns <- function(needed, columns, role) {
  absent <- setdiff(needed, names(columns))
  if (length(absent) > 0) {
    abort(
      "`newdata` must give the values of %s, the model's %s.",
      backticks(absent), role
    )
  }
}

later_times <- function(model, input, rows, last) {
  columns <- input$values
  expression <- model$time_expression
  if (is_call_to(expression, "as_calendar")) expression <- match.call(as_calendar, expression)$x
  times <- input$times %||% if (!is.null(input$index)) columns[[input$index]]
  given <- intersect(all.vars(expression), names(columns))
  if (is_call_to(expression, "$")) {
    times <- columns[[as.character(expression[[3]])]] %||% times
  } else if (length(given) > 0) {
    times <- evaluate_time(expression, columns, design_env(model$design))$times
  }
  if (is.null(times)) {
    following <- future_times(model$axis, last, rows)
    check_no_other_times(model, columns, following, observed = !is.null(input$response))
    return(following)
  }
  times <- read_later_times(model$axis, times)
  if (length(times) != rows) {
    abort("`newdata` has %d times for %d rows.", length(times), rows)
  }
  times
}

later_frame <- function(model, columns, steps) {
  index <- steps$index
  design <- model$design
  if (length(design$frozen) > 0) {
    abort(
      "`%s` cannot take new values. Fit again with it as a column of `data`.",
      design$frozen[1]
    )
  }
  env <- terms_env(design_env(design), steps, model$axis, design)
  frame <- model_frame(design$terms, columns[design$variables], env, index)
  classes <- attr(design$terms, "dataClasses")
  for (name in setdiff(names(frame), names(design$levels))) {
    if (all(is.na(frame[[name]])) && classes[[name]] == "numeric") {
      frame[[name]] <- rep(NA_real_, length(index))
    }
    if (stats::.MFclass(frame[[name]]) != classes[[name]]) {
      abort(
        "`%s` was %s in the fit, but is %s in `newdata`.",
        name, classes[[name]], stats::.MFclass(frame[[name]])
      )
    }
  }
  frame
}

future_trials <- function(model, columns, h) {
  if (model$family != "binomial") return(NULL)
  if (!model$response$has_trials) return(rep(1, h))
  trials <- columns[["trials"]] %||% implied_trials(model, columns, h)
  if (is.null(trials)) {
    abort("`newdata` must give the future number of trials, as `trials`.")
  }
  trials <- check_counts(as_numbers(trials, "trials"), "trials")
  abort_at_row(is.na(trials), trials, "`trials` must be known in `newdata`")
  rep_len(trials, h)
}

# In cbind(y, n - y) the trials follow from n alone, whatever y turns out to be.
implied_trials <- function(model, columns, h) {
  variables <- model$response$variables
  known <- Filter(Negate(anyNA), columns[intersect(variables, names(columns))])
  unknown <- setdiff(variables, names(known))
  totals <- lapply(0:1, function(guess) {
    known[unknown] <- list(rep(guess, h))
    tryCatch(
      rowSums(eval(model$formula[[2]], known, design_env(model$design))),
      error = function(e) NULL
    )
  })
  if (identical(totals[[1]], totals[[2]])) totals[[1]]
}
