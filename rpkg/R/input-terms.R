#' Trend and seasonal terms
#'
#' These terms, and [holidays()], have a special meaning in the formula of [dglmppm()]. They exist
#' only there, so they mask nothing in other packages.
#'
#' * `trend(damped = TRUE)` adds a slope, per step, by which the level moves. The
#'   intercept is then the level at each time. A break may change both. The slope
#'   may fade towards 0 at a learned rate, unless `damped = FALSE` or it is `fixed`.
#' * `season(period, harmonics)` adds a pattern that repeats. `period` is `"day"`, `"week"`,
#'   `"month"`, `"year"`, or a number of steps that need not be whole. By default it comes from the
#'   times (12 for months, 7 for days, a `ts`'s frequency). Its columns are the cosine and sine of
#'   the first `harmonics` multiples of the seasonal frequency, at most half the period. By default
#'   it can take any shape, and the prior smooths it as far as the data allow. A formula may have
#'   several seasons.
#'
#' The discount model (see [dglmppm_prior()]) neither damps nor shrinks, and its
#' default is at most 3 harmonics.
#'
#' @section Clocks and calendars:
#' A named season needs dates, and goes by the times' own zone.
#'
#' * `"day"` and `"week"` keep to the local clock across daylight saving, and so does a numeric
#'   period of that length. `season("day") + season("week")` lets the daily pattern differ by day of
#'   the week. Where a season has no indices (see below), write `season("day") * weekend` instead,
#'   with a column of your own.
#' * `"month"` gives each day of the month a phase, and the last day its own.
#' * `"year"` gives each date a phase, which 29 February shares with the 28th.
#'
#' Other seasons count their phase from the first row, through breaks, gaps and forecasts. If
#' irregular times lie on no grid, a numeric period is in their own units, such as days; a message
#' names the unit. On irregular dates, 365.25 is always a year.
#'
#' @section Long seasons:
#' A long season has 3 harmonics, which may drift and break, and for the rest a seasonal index
#' for each phase, which may drift from cycle to cycle. So it can have sharp peaks and edges,
#' and costs about as much as `season(12)`. The indices are no coefficients: see them with
#' [components.dglmppm()]. This holds for whole periods from 14 and all above 26, or if
#' `harmonics` is over 20. A cycle has at most 2,016 indices; in a longer one, neighbours share.
#'
#' Some uses need every part of a season to be a coefficient, and take its first 10 harmonics
#' instead (all of them, up to a period of 26 or in a month): irregular times, an online state,
#' [log_evidence()], [one_step()] out of sample, an interaction, a formula without intercept, and a
#' prior that gives `m0` or `C0`.
#'
#' @section Fixed terms:
#' Name a term in the argument `fixed` to keep it constant while others change.
#'
#' @return Columns of the design, named `trend()` and like `season(12)cos1`.
#' @name dglmppm-terms
#' @aliases trend season
#' @example man-roxygen/limit-threads.R
#' @examples
#' set.seed(1)
#' sales <- rpois(40, c(30, 50, 60, 40) * exp(1:40 / 50))
#' fit <- dglmppm(sales ~ trend() + season(4), family = poisson(), chains = 2, seed = 1)
#' coef(fit)
#' @example man-roxygen/restore-options.R
NULL

special_terms <- c("trend", "season", "holidays")

# The environment in which a formula's special terms see the `steps` of its rows.
terms_env <- function(parent, steps, axis, design) {
  env <- new.env(parent = parent)
  env$trend <- function() steps$place - 1
  env$season <- function(period = NULL, harmonics = NULL) {
    period <- period %||% default_period(axis)
    cycle <- season_cycle(period, steps, axis, isTRUE(design$local_clock))
    cycle$indexed <- deparse1(sys.call()) %in% design$indexable && !follows_time(axis) &&
      takes_indices(cycle, harmonics)
    if (cycle$indexed) return(season_columns(cycle, harmonics_beside_indices))
    harmonics <- harmonics %||% default_harmonics(cycle, isTRUE(design$shrunk))
    most <- min(if (!follows_time(axis)) cycle$points %/% 2, limits$coefficients / 2)
    season_columns(cycle, check_whole(harmonics, 1, most))
  }
  if (!is.null(design$holidays)) {
    env$holidays <- function() holiday_columns(design$holidays, steps, axis, design$shrunk)
  }
  env
}

default_harmonics <- function(cycle, shrunk) {
  most <- if (!shrunk) 3 else cycle$harmonics %||% if (cycle$points <= 26) 13 else 10
  min(cycle$points %/% 2, most)
}

# Takes the argument out of trend(), so that its column has one name.
read_trend <- function(formula) {
  damped <- NULL
  strip <- function(x) {
    if (is_call_to(x, "trend") && length(x) > 1) {
      read <- function(damped) check_flag(damped)
      damped <<- with_context("`trend()` takes only `damped`", {
        eval(x, list(trend = read), environment(formula))
      })
      return(quote(trend()))
    }
    if (is_call_to(x, c("+", "-", "("))) x[-1] <- lapply(x[-1], strip)
    x
  }
  formula[[3]] <- strip(formula[[3]])
  list(formula = formula, damped = damped)
}

# Each column's kind of term: "level", "slope", "season", "holiday" or "coefficient".
column_kinds <- function(design) {
  terms <- design$column_terms
  kinds <- ifelse(grepl("^season\\([^:]*\\)$", terms), "season", "coefficient")
  kinds[terms == "(Intercept)"] <- "level"
  kinds[terms == "holidays()"] <- "holiday"
  replace(kinds, terms == "trend()", "slope")
}

season_columns <- function(cycle, harmonics) {
  half_turns <- 2 * outer((cycle$place - 1) %% cycle$length, seq_len(harmonics)) / cycle$length
  columns <- cbind(cospi(half_turns), sinpi(half_turns))
  harmonic <- rep(seq_len(harmonics), 2)
  colnames(columns) <- paste0(rep(c("cos", "sin"), each = harmonics), harmonic)
  # At half the period the sine is zero at every step.
  kept <- utils::head(order(harmonic), 2 * harmonics - (2 * harmonics == cycle$points))
  structure(columns[, kept, drop = FALSE], cycle = cycle)
}

harmonic_numbers <- function(names) as.numeric(sub(".*(cos|sin)", "", names))

# The cycle of each season in the formula at these steps, by its label.
season_cycles <- function(design, steps, axis) {
  env <- terms_env(design_env(design), steps, axis, design)
  variables <- as.list(attr(design$terms, "variables"))[-1]
  seasons <- Filter(function(x) is_call_to(x, "season"), variables)
  cycles <- lapply(seasons, function(season) attr(eval(season, env), "cycle"))
  stats::setNames(cycles, vapply(seasons, deparse1, ""))
}

first_cycles <- function(model) {
  season_cycles(model$design, series_steps(model$axis, model$time[1]), model$axis)
}

season_periods <- function(model) unname(vapply(first_cycles(model), `[[`, 0, "period"))

# The steps of the longest season, or 1. Irregular ones cover a cycle evenly only over many.
cycle_steps <- function(model) {
  steps <- round(max(1, season_periods(model)))
  min(length(model$time), if (follows_time(model$axis) && steps > 1) max(steps, 400) else steps)
}

is_call_to <- function(x, names) {
  is.call(x) && is.name(x[[1]]) && as.character(x[[1]]) %in% names
}

check_special_terms <- function(terms, frame, steps) {
  variables <- as.list(attr(terms, "variables"))[-1]
  with_trend <- Filter(
    function(label) grepl("(^|[^[:alnum:]._])trend\\(", label),
    c(attr(terms, "term.labels"), names(frame))
  )
  if (any(with_trend != "trend()")) {
    abort(
      "`trend()` must stand alone, not inside `%s`.",
      setdiff(with_trend, "trend()")[1]
    )
  }
  if (length(with_trend) > 0 && attr(terms, "intercept") == 0) {
    abort("`trend()` needs an intercept, the level that it moves.")
  }
  for (i in which(vapply(variables, is_call_to, NA, "season"))) {
    period <- attr(frame[[i]], "cycle")$period
    if (period >= steps + 1) {
      abort(
        "`%s` has a period of %g, longer than the series (%.0f steps).",
        names(frame)[i], period, steps
      )
    }
  }
}

# Returns which of the design's columns belong to the terms named in `fixed`.
fixed_columns <- function(fixed, design) {
  if (is.null(fixed)) return(integer())
  fixed <- fixed_names(fixed)
  if (!is.character(fixed)) {
    abort("`fixed` must be a formula or term names, not %s.", describe(fixed))
  }
  named_columns(fixed, design, "fixed")
}

# The columns of the terms or columns that an `argument` names.
named_columns <- function(names, design, argument) {
  plain <- function(x) gsub("[` \\\\]", "", x)
  owners <- plain(design$column_terms)
  columns <- lapply(names, function(name) {
    wanted <- sub("^1$", "(Intercept)", plain(name))
    wanted <- sub("^(trend|holidays)\\(.*\\)$", "\\1()", wanted)
    found <- which(
      owners == wanted | plain(design$columns) == wanted |
        sub("^(season|trend|holidays)\\([^:]*\\)$", "\\1", owners) ==
          sub("\\(\\)$", "", wanted)
    )
    labels <- attr(design$terms, "term.labels")
    if (length(found) == 0 && !wanted %in% plain(labels)) {
      abort(
        "`%s` names `%s`, but the terms are %s.",
        argument, name, backticks(unique(design$column_terms))
      )
    }
    found
  })
  sort(unique(unlist(columns)))
}

fixed_names <- function(fixed) {
  if (inherits(fixed, "formula")) formula_parts(fixed[[length(fixed)]]) else fixed
}

formula_parts <- function(x) {
  if (is_call_to(x, "+")) unlist(lapply(x[-1], formula_parts)) else deparse1(x)
}
