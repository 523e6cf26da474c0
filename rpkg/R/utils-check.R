limits <- list(rows = 1e6, coefficients = 100, draws = 1e7, cells = 1e8)

is_number <- function(x) is.numeric(x) && length(x) == 1 && is.finite(x)

check_number <- function(x, lower = -Inf, upper = Inf,
                         name = deparse(substitute(x))) {
  if (!is_number(x) || x < lower || x > upper) {
    abort(
      "`%s` must be a number from %g to %g, not %s.",
      name, lower, upper, describe(x)
    )
  }
  as.numeric(x)
}

check_whole <- function(x, lower = 1, upper = .Machine$integer.max,
                        name = deparse(substitute(x))) {
  if (!is_number(x) || x != round(x) || x < lower || x > upper) {
    abort(
      "`%s` must be a whole number from %s to %s, not %s.",
      name, with_commas(lower), with_commas(upper), describe(x)
    )
  }
  as.integer(x)
}

check_flag <- function(x, name = deparse(substitute(x))) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort("`%s` must be TRUE or FALSE, not %s.", name, describe(x))
  }
  isTRUE(x)
}

# Like match.arg(), with a classed error that names the argument.
check_choice <- function(x, choices = NULL, name = deparse(substitute(x))) {
  choices <- choices %||% eval(formals(sys.function(sys.parent()))[[name]])
  if (identical(x, choices)) return(choices[1])
  found <- if (is.character(x) && length(x) == 1) pmatch(x, choices) else NA
  if (is.na(found)) {
    abort(
      "`%s` must be one of %s, not %s.",
      name, toString(dQuote(choices, FALSE)), describe(x)
    )
  }
  choices[found]
}

check_level <- function(level) check_number(level, 0.01, 0.9999)

# Without a seed one is drawn from R's generator, so set.seed() applies.
check_seed <- function(seed) {
  if (is.null(seed)) return(sample.int(.Machine$integer.max, 1))
  check_whole(seed, -.Machine$integer.max)
}

check_dots_empty <- function(..., signal = abort) {
  if (...length() > 0) {
    names <- ...names() %||% ""
    names[is.na(names) | names == ""] <- "(unnamed)"
    signal("Unknown argument: %s.", backticks(names))
  }
}

# Tools that call tidiers pass arguments of their own, so those only warn, as broom's do.
warn_unused <- function(...) check_dots_empty(..., signal = warn)

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort("%s needs install.packages(\"%s\").", purpose, package)
  }
}
