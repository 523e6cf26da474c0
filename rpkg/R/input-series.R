# Time-series classes carry their own times. Returns plain `values` and those.
unwrap_series <- function(x) {
  if (is_sts(x)) return(unwrap_sts(x))
  times <- NULL
  if (inherits(x, "zoo")) {
    check_installed(if (inherits(x, "xts")) "xts" else "zoo", "This series")
    times <- zoo::index(x)
    attr(times, "tclass") <- NULL
    x <- zoo::coredata(x)
  } else if (stats::is.ts(x)) {
    times <- as_calendar(as.numeric(stats::time(x)), "number")
    stats::tsp(x) <- NULL
    x <- unclass(x)
  } else if (is.array(x) && length(dim(x)) == 1) {
    # The names of a table need not be times at all.
    readable <- tryCatch(suppressMessages(read_times(names(x))), dglmppm_error = function(e) {
      if (inherits(e, "dglmppm_ambiguous")) stop(e)
    })
    if (!is.null(readable)) times <- names(x)
    x <- as.vector(x)
  }
  list(values = x, times = times)
}

# Returns `data` as a list of columns, with any times, row names or `index` column of its own.
unwrap_data <- function(data, name = "data") {
  if (is.null(data)) return(list(values = list()))
  if (is_sts(data)) {
    columns <- as.list(sts_table(data)[c("observed", "population")])
    return(list(values = columns, times = unwrap_sts(data)$times, sts = data))
  }
  data <- unwrap_series(data)
  if (is.matrix(data$values)) data$values <- as.data.frame(data$values)
  if (!is.list(data$values)) {
    abort("`%s` must be a data frame, not %s.", name, describe(data$values))
  }
  if (is.data.frame(data$values) && .row_names_info(data$values) > 0) {
    data$row_names <- attr(data$values, "row.names")
  }
  if (inherits(data$values, "tbl_ts")) data$index <- as.name(attr(data$values, "index"))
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
  if (!is_sts(x) && (!is.atomic(x) || is.null(x))) {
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
