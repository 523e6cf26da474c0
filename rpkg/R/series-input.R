# Time-series classes carry their own times. Returns plain `values` and those.
unwrap_series <- function(x) {
  times <- NULL
  if (inherits(x, "zoo")) {
    check_installed(if (inherits(x, "xts")) "xts" else "zoo", "This series")
    times <- zoo::index(x)
    attr(times, "tclass") <- NULL
    x <- zoo::coredata(x)
  } else if (stats::is.ts(x)) {
    times <- as.numeric(stats::time(x))
    stats::tsp(x) <- NULL
    x <- unclass(x)
  } else if (is.array(x) && length(dim(x)) == 1) {
    # The names of a table need not be times at all.
    times <- tryCatch(read_times(names(x)), dglmppm_error = function(e) {
      if (grepl("ambiguous", conditionMessage(e))) stop(e)
    })
    x <- as.vector(x)
  }
  list(values = x, times = times)
}

# Returns `data` as a list of columns, with its own times if it has any.
unwrap_data <- function(data, name = "data") {
  if (is.null(data)) return(list(values = list()))
  data <- unwrap_series(data)
  if (is.matrix(data$values)) data$values <- as.data.frame(data$values)
  if (!is.list(data$values)) {
    abort("`%s` must be a data frame, not %s.", name, describe(data$values))
  }
  data$values <- as.list(data$values)
  data
}

# Turns a bare series into a formula, with the series as its only variable.
as_model_formula <- function(x, expression, env) {
  if (inherits(x, "formula")) {
    if (length(x) != 3) abort("`formula` needs a response, as in y ~ 1.")
    return(list(formula = x))
  }
  if (is.data.frame(x) && ncol(x) == 1) x <- x[[1]]
  if (!is.atomic(x) || is.null(x)) {
    abort(
      "`formula` must be a formula or one series, not %s. %s", describe(x),
      "For a data frame, write dglmppm(y ~ 1, data = )."
    )
  }
  name <- if (is.name(expression)) as.character(expression) else "y"
  list(
    formula = stats::as.formula(call("~", as.name(name), 1), env),
    series = stats::setNames(list(x), name)
  )
}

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
  is_column <- is.character(times) && length(times) == 1 &&
    times %in% names(columns)
  if (is_column) {
    return(list(times = columns[[times]], expression = as.name(times)))
  }
  list(times = times, expression = expression)
}

# Splits the names in an expression into those with a value for each of the
# `rows`, and the other values and local functions it needs. Keeping the latter
# lets a model work later, or on a worker, without the caller's environment.
split_names <- function(expression, columns, env, rows) {
  variables <- all.vars(expression)
  outside <- setdiff(all.names(expression), names(columns))
  found <- mget(outside, env, ifnotfound = list(NULL), inherits = TRUE)
  per_row <- vapply(found, function(x) !is.function(x) && NROW(x) == rows, NA)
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
