# Reads the rows that follow step `done`, whose time is `last`, for a forecast
# of `h` steps or, if `h` is NULL, with their responses. Returns the `series`
# and `time` of every step up to the last of them.
later_rows <- function(model, newdata, done, last, h = NULL) {
  observed <- is.null(h)
  input <- if (observed) observed_input(model, newdata) else unwrap_data(newdata, "newdata")
  columns <- input$values
  check_columns(model$design$variables, columns, "covariates or offsets")
  response <- if (observed) {
    read_response(
      input$response, model$response$name, model$family, model$response$levels
    )
  } else {
    list(y = rep(NA_real_, h), trials = future_trials(model, columns, h))
  }
  rows <- length(response$y)
  if (rows == 0) abort("`newdata` has no rows.")
  placed <- place_later(model, columns, input$times, rows, done, last)
  if (!observed && max(placed$index) > done + h) {
    abort(
      "The times of `newdata` must follow the series without a gap, from %s.",
      format(future_times(model$axis, done, last, 1))
    )
  }
  time <- fill_times(model$axis, placed$index, placed$times, done + 1)
  frame <- later_frame(model, columns, placed$index)
  check_covariates(frame, !observed | !is.na(response$y), "in `newdata`")
  list(time = time, series = layout_rows(
    model$design, frame, response, placed$index, done + seq_along(time),
    model$axis
  ))
}

# Adds the `response` to the columns and times. New responses may come bare.
observed_input <- function(model, newdata) {
  input <- unwrap_series(newdata %||% numeric())
  variables <- model$response$variables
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

place_later <- function(model, columns, own_times, rows, done, last) {
  expression <- model$time_expression
  times <- own_times
  given <- intersect(all.vars(expression), names(columns))
  if (is_call_to(expression, "$")) {
    times <- columns[[as.character(expression[[3]])]] %||% times
  } else if (length(given) > 0) {
    times <- evaluate_time(expression, columns, design_env(model$design))$times
  }
  if (is.null(times)) {
    return(list(
      index = done + seq_len(rows),
      times = future_times(model$axis, done, last, rows)
    ))
  }
  times <- read_later_times(model$axis, times)
  if (length(times) != rows) {
    abort("`newdata` has %d times for %d rows.", length(times), rows)
  }
  list(index = later_index(model$axis, times, done, last), times = times)
}

later_frame <- function(model, columns, index) {
  design <- model$design
  if (length(design$frozen) > 0) {
    abort(
      "`%s` cannot take new values. Fit again with it as a column of `data`.",
      design$frozen[1]
    )
  }
  env <- terms_env(design_env(design), index, model$axis, design$shrunk)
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
