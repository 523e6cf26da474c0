# The unevaluated arguments that are looked up in the data, from a function's `frame`.
data_arguments <- function(caller, frame) {
  if (eval(quote(missing(formula)), frame)) {
    abort("`formula` is missing: give a formula or a series.")
  }
  names <- stats::setNames(nm = c("formula", "time", "weights", "subset", "offset"))
  expressions <- lapply(names, function(name) do.call(substitute, list(as.name(name), frame)))
  c(expressions, list(
    na_action = frame$na.action, env = caller,
    has_family = exists("family", frame, inherits = FALSE) && !eval(quote(missing(family)), frame)
  ))
}

# Evaluates and checks everything that has a value for each row of the data. Rows
# that `subset` leaves out are not `kept`, but stay in the columns, as in glm().
read_input <- function(formula, data, family, arguments) {
  formula <- with_context("`formula` cannot be evaluated", formula)
  given <- as_model_formula(formula, arguments$formula, arguments$env)
  data <- unwrap_data(with_context("`data` cannot be evaluated", data))
  columns <- data$values
  columns[names(given$series)] <- given$series
  left <- given$formula[[2]]
  name <- deparse1(left, backtick = FALSE)
  env <- environment(given$formula)
  if (is.name(left)) check_found(name, columns, env)
  values <- with_context(
    sprintf("The response `%s` cannot be evaluated", name), eval(left, columns, env)
  )
  series <- unwrap_series(values)
  sts <- if (is_sts(values)) values else data$sts
  if (!is.null(sts)) {
    if (!arguments$has_family) family <- sts_family(sts)
    columns$population <- columns$population %||% series$population
    arguments["offset"] <- list(arguments$offset %||% population_offset(sts, given$formula, family))
  }
  rows <- check_whole(NROW(series$values), 2, limits$rows, sprintf("length(%s)", name))
  extra <- lapply(
    stats::setNames(nm = c("weights", "offset", "subset")), evaluate_extra,
    arguments = arguments, columns = columns, env = env, rows = rows
  )
  kept <- subset_rows(extra$subset$values, rows, data$row_names)
  weights <- read_weights(extra$weights$values, kept, rows)
  response <- read_response(blank_rows(series$values, kept), name, family, weights = weights)
  if (sum(!is.na(response$y)) < 2) {
    abort("`%s` must have at least 2 values that are not missing.", name)
  }
  time <- evaluate_time(arguments$time %||% data$index, columns, arguments$env)
  times <- time$times %||% series$times %||% data$times
  if (!is.null(times) && length(times) != rows) {
    abort("`time` has %d values, but `%s` has %d.", length(times), name, rows)
  }
  labels <- row_labels(columns, given$formula, times, data$row_names)
  check_no_totals(labels, response$y, kept)
  if (is.null(times)) tell_unused_times(lapply(columns, column_at, rows, kept), given$formula)
  empty <- empty_rows(times, response$y, kept)
  kept <- kept[!kept %in% empty]
  time_expression <- if (!is.null(time$times) && is.language(time$expression)) time$expression
  list(
    formula = expand_dot(given$formula, columns, time_expression), columns = columns, rows = rows,
    family = family, kept = kept, is_subset = !is.null(extra$subset) || length(empty) > 0,
    row_names = data$row_names, given = series$values, response = response,
    extra = Filter(length, extra[c("weights", "offset")]),
    times = if (is.null(times)) seq_along(kept) else take_times(times, kept),
    time_expression = time_expression, na_action = read_na_action(arguments$na_action),
    description = list(
      name = name, levels = response$levels, counts_trials = response$counts_trials,
      has_trials = (family == "binomial" && NCOL(series$values) == 2) ||
        isTRUE(response$counts_trials),
      variables = split_names(left, columns, env, rows)$per_row,
      transformed = if (!is.null(given$series)) {
        bare_transformation(arguments$formula, family, env, rows)
      }
    )
  )
}

column_at <- function(column, rows, kept) if (NROW(column) == rows) take_rows(column, kept)

# Listing the columns shows up a wrong separator or a title above the header.
check_found <- function(name, columns, env) {
  outside <- get0(name, env)
  absent <- !name %in% names(columns) && (is.null(outside) || is.function(outside))
  if (absent && length(columns) > 0) {
    abort(
      "`%s` is not in `data`, whose columns are: %s.",
      name, toString(encodeString(names(columns), quote = "`"), 200)
    )
  }
}

evaluate_time <- function(expression, columns, env) {
  times <- with_context("`time` was not found", eval(expression, columns, env))
  if (is.function(times)) {
    abort("`time` names `%s`, which is not a column of the data.", deparse1(expression))
  }
  is_column <- is.character(times) && length(times) == 1 && times %in% names(columns)
  if (is_column) return(list(times = columns[[times]], expression = as.name(times)))
  list(times = times, expression = expression)
}

# A spreadsheet's blank rows have neither a time nor a response, and so say nothing.
empty_rows <- function(times, y, kept) {
  rows <- kept[is.na(y[kept])]
  if (is.null(times) || length(rows) == 0) return(NULL)
  blank <- if (is_categorical(times)) grepl("^\\s*$", times[rows], useBytes = TRUE) else FALSE
  rows <- rows[is.na(times[rows]) | blank]
  if (length(rows) > 0) {
    inform("Left out %s with neither a time nor a response.", counted(length(rows), "row"))
  }
  rows
}

take_times <- function(times, kept) {
  if (identical(kept, seq_along(times))) return(times)
  structure(times[kept], calendar = attr(times, "calendar"))
}

# In `y ~ .` the dot is every column but the response's and the time's.
expand_dot <- function(formula, columns, time) {
  if (!"." %in% all.vars(formula[[3]])) return(formula)
  if (is_call_to(time, "[[")) time <- as.name(as.character(time[[3]]))
  others <- setdiff(names(columns), c(all.vars(formula[[2]]), all.names(time), ""))
  sum <- Reduce(function(a, b) call("+", a, b), lapply(others, as.name)) %||% 1
  formula[[3]] <- do.call(substitute, list(formula[[3]], list(. = call("(", sum))))
  with_context("`formula` cannot be read", stats::formula(stats::terms(formula, simplify = TRUE)))
}

# Splits the names in an expression into those with a value for each of the
# `rows`, and the other values and local functions it needs. Keeping the latter
# lets a model work later, or on a worker, without the caller's environment.
split_names <- function(expression, columns, env, rows) {
  variables <- all.vars(expression)
  outside <- setdiff(all.names(expression), names(columns))
  found <- mget(outside, env, ifnotfound = list(NULL), inherits = TRUE)
  per_row <- vapply(found, function(x) !is.function(x) && NROW(x) == rows, NA) &
    !outside %in% unlist(lapply(holiday_calls(expression), all.vars))
  is_own <- vapply(names(found), function(name) {
    x <- found[[name]]
    if (!is.function(x)) return(!is.null(x) && name %in% variables)
    !is.primitive(x) && !isNamespace(environment(x))
  }, NA)
  list(
    per_row = intersect(variables, c(names(columns), outside[per_row])),
    constants = found[is_own & !per_row]
  )
}
