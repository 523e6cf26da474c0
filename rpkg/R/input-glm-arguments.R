# The arguments `weights`, `offset`, `subset` and `na.action`, as glm() has them.

# Returns an argument's `values`, and what it takes to find them in later rows.
evaluate_extra <- function(name, arguments, columns, env, rows) {
  expression <- arguments[[name]]
  needed <- setdiff(all.vars(expression), names(columns))
  if (all(vapply(needed, exists, NA, envir = arguments$env))) env <- arguments$env
  values <- with_context(sprintf("`%s` cannot be evaluated", name), eval(expression, columns, env))
  if (is.null(values)) return(NULL)
  if (name == "subset") return(list(values = values))
  if (!is.numeric(values) || length(values) != rows) {
    abort("`%s` must be %d numbers, one for each row, not %s.", name, rows, describe(values))
  }
  expression <- as_column_expression(expression, name)
  names <- split_names(expression, columns, env, rows)
  list(
    values = as.numeric(values), expression = expression, constants = names$constants,
    variables = setdiff(all.vars(expression), names(names$constants))
  )
}

# Later rows have `d$w` as their column `w`, and bare values under the argument's name.
as_column_expression <- function(expression, name) {
  if (!is.language(expression)) return(as.name(name))
  strip <- function(x) {
    if (is_call_to(x, "$")) return(as.name(as.character(x[[3]])))
    if (is.call(x)) x[-1] <- lapply(x[-1], strip)
    x
  }
  strip(expression)
}

# An argument's values in later rows, or NULL if they lack its columns and it is `optional`.
later_extra <- function(model, name, columns, optional = FALSE) {
  extra <- model$extra[[name]]
  if (is.null(extra) || (optional && !all(extra$variables %in% names(columns)))) return(NULL)
  check_columns(extra$variables, columns, name)
  with_context(sprintf("`%s` cannot be evaluated", name), {
    as.numeric(eval(extra$expression, c(columns, extra$constants), design_env(model$design)))
  })
}

subset_rows <- function(subset, rows, row_names) {
  if (is.null(subset)) return(seq_len(rows))
  if (is.character(subset)) subset <- match(subset, row_names %||% seq_len(rows))
  if (is.logical(subset) && length(subset) %in% c(1, rows)) return(which(rep_len(subset, rows)))
  is_index <- is.numeric(subset) && !anyNA(subset) && all(abs(subset) <= rows) &&
    (all(subset >= 0) || all(subset <= 0))
  if (!is_index) {
    abort(
      "`subset` must be %d logical values, or rows of the data, not %s.", rows, describe(subset)
    )
  }
  seq_len(rows)[subset]
}

# Rows that are left out may hold anything, and the others keep their numbers in errors.
blank_rows <- function(values, kept) {
  unused <- !seq_len(NROW(values)) %in% kept
  if (inherits(values, "Surv")) {
    return(structure(replace(unclass(values), which(unused), NA), class = "Surv"))
  }
  if (any(unused) && is.atomic(values)) values[rep_len(unused, length(values))] <- NA
  values
}

read_weights <- function(weights, kept = seq_along(weights), rows = length(weights)) {
  if (is.null(weights)) return(NULL)
  weights[!seq_len(rows) %in% kept] <- 1
  abort_at_row(weights < 0, weights, "`weights` must not be negative")
  abort_at_row(
    weights > largest_count | (weights > 0 & weights < 1 / largest_count), weights,
    "`weights` must be 0, or from 1e-12 to 1e12"
  )
  weights
}

read_na_action <- function(action) {
  if (is.null(action)) return(NULL)
  with_context("`na.action` must be a function such as na.exclude", match.fun(action))
}

# Returns what `na.action` says of the frame's rows, as glm() keeps it, or NULL.
apply_na_action <- function(action, frame) {
  if (is.null(action)) return(NULL)
  rownames(frame) <- NULL
  left <- with_context("`na.action` refused the data", action(frame))
  omitted <- which(!seq_len(nrow(frame)) %in% as.integer(rownames(left)))
  if (length(omitted) > 0) {
    structure(omitted, class = class(attr(left, "na.action") %||% structure(0, class = "omit")))
  }
}
