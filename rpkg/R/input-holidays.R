#' Holidays and other dated events
#'
#' `holidays(events)` in the formula of [dglmppm()] gives each holiday an effect of its own, on the
#' link scale. The effects are shrunk toward their mean, so that a holiday seen once or never is
#' forecast much like the others. They neither drift nor break. Forecasts need no `newdata`,
#' and warn if the table ends too soon. The series needs dates as its `time`.
#'
#' The term may be given several times, and its columns are named like `holidays()Easter`.
#' A holiday's effect is its own coefficient plus that of `holidays()(all)`; the days of a window
#' share `holidays()(nearby)` instead. [components.dglmppm()] gives the sum for each date, and plots
#' mark the dates with ticks. Each day of each holiday counts toward the limit of 100 coefficients.
#'
#' Dates are those of the times' own zone. A weekly or monthly time stands for the days up to the
#' next one, and has the effects of all the holidays among them. In the discount model the effects
#' are ordinary coefficients.
#'
#' @section Events:
#' `events` is one of these:
#'
#' * a data frame with the columns `holiday` and `date`, and a row for each time that a holiday
#'   falls, in the past or the future;
#' * one in Prophet's form, with `holiday` and `ds`. In either, `lower_window` and `upper_window`
#'   may add days before (as in -1) and after, each with an effect of its own;
#' * a country: `"US"`, `"GB"`, `"CA"`, `"CH"`, `"DE"`, `"FR"` or `"IT"`. The dates of its national
#'   holidays come from the package timeDate, for 30 years past the series; it lacks Italy's
#'   Republic Day. In the first three countries, a weekday given off in place of a holiday counts
#'   as that holiday too.
#'
#' @name holidays
#' @example man-roxygen/limit-threads.R
#' @examples
#' set.seed(1)
#' shop <- data.frame(day = as.Date("2024-03-01") + 0:99)
#' fairs <- data.frame(holiday = "fair", date = as.Date("2024-03-16") + c(0, 35, 70, 88))
#' shop$sold <- rpois(100, ifelse(shop$day %in% fairs$date, 90, 40))
#' fit <- dglmppm(sold ~ holidays(fairs), shop, poisson(), time = day, chains = 2, seed = 1)
#' predict(fit, h = 5)
#' @example man-roxygen/restore-options.R
NULL

# The columns for what all holidays share, and what all the days around them do.
shared_holidays <- c("(all)", "(nearby)")

widest_window <- 50

# Takes the arguments out of holidays(), and returns the `formula` and their `table`: each
# `effect`'s `day`s, and whether they are `nearby` its holiday.
read_holidays <- function(formula, placed) {
  table <- NULL
  strip <- function(x) {
    if (is_call_to(x, "holidays")) {
      read <- function(events) holiday_days(events, placed)
      table <<- rbind(table, with_context("`holidays()` cannot be read", {
        eval(as.call(c(read, as.list(x)[-1])), environment(formula))
      }))
      return(quote(holidays()))
    }
    if (is_call_to(x, c("+", "-", "("))) x[-1] <- lapply(x[-1], strip)
    if (is_call_to(x, c(":", "*", "/", "^")) && length(holiday_calls(x)) > 0) {
      abort("`holidays()` must stand alone, not inside `%s`.", deparse1(x))
    }
    x
  }
  formula[[3]] <- strip(formula[[3]])
  if (is.null(table)) return(list(formula = formula))
  key <- tolower(table$effect)
  table$effect <- table$effect[match(key, key)]
  first <- local_days(placed$time[1], placed$axis)
  if (max(table$day) < first) {
    abort("All of `holidays()` end by %s, before the series begins.", .Date(max(table$day)))
  }
  table <- table[table$day >= first & !duplicated(table[c("effect", "day")]), ]
  list(formula = formula, table = table)
}

holiday_calls <- function(x) {
  if (is_call_to(x, "holidays")) return(list(x))
  if (is.call(x)) do.call(c, lapply(as.list(x), holiday_calls))
}

local_days <- function(times, axis) wall_seconds(times, axis$like) %/% day_seconds

holiday_days <- function(events, placed) {
  if (!is_dated(placed$time)) {
    abort("`holidays()` needs dates, but the times are plain numbers. Give dates as `time`.")
  }
  is_country <- is.character(events) && length(events) == 1
  if (is_country) events <- country_holidays(events, placed$time)
  events <- read_events(events, placed$axis)
  widths <- events$after - events$before + 1
  offset <- sequence(widths, events$before)
  data.frame(
    effect = paste0(rep(events$holiday, widths), ifelse(offset == 0, "", sprintf(" %+d", offset))),
    day = rep(events$day, widths) + offset, nearby = offset != 0, is_listed = !is_country
  )
}

read_events <- function(events, axis) {
  if (!is.data.frame(events)) {
    abort("`holidays()` takes a data frame or a country, not %s.", describe(events))
  }
  given <- names(events)
  events <- stats::setNames(as.list(events), tolower(trimws(given)))
  column <- intersect(c("date", "ds"), names(events))[1]
  if (is.na(column) || is.null(events[["holiday"]])) {
    abort(
      "The table of `holidays()` needs the columns `holiday` and `date` (or `ds`), but has %s.",
      toString(encodeString(given, quote = "`"), 200)
    )
  }
  text <- function(x) trimws(as.character(x), whitespace = "[\\h\\v]")
  is_blank <- function(x) is.na(x) | !nzchar(text(x))
  used <- !is_blank(events[["holiday"]]) | !is_blank(events[[column]])
  if (!any(used)) abort("The table of `holidays()` has no rows.")
  for (name in c("holiday", column)) {
    abort_at_row(
      used & is_blank(events[[name]]), events[[name]], "`%s` of `holidays()` must be known", name
    )
  }
  # Empty rows borrow the first date, so that an error counts the rows as the user does.
  dates <- events[[column]][ifelse(used, seq_along(used), which(used)[1])]
  data.frame(
    holiday = text(events[["holiday"]]), day = event_days(dates, column, axis),
    before = read_window(events, "lower_window", -1), after = read_window(events, "upper_window", 1)
  )[used, ]
}

# Text takes the order of day and month from the series' own, if that was text too.
event_days <- function(dates, column, axis) {
  unreadable <- function(cause) {
    abort("The dates of `holidays()` cannot be read. %s", sub("time`", paste0(column, "`"), cause))
  }
  read <- tryCatch(
    suppressMessages(read_times(dates, if (!is.null(axis$text_order)) axis)),
    dglmppm_error = function(e) unreadable(conditionMessage(e))
  )
  if (!is_dated(read) || !is.null(attr(read, "form"))) {
    unreadable(sprintf("`time` must name days, but row 1 is %s.", describe(dates[1])))
  }
  wall_seconds(bare_times(read)) %/% day_seconds
}

read_window <- function(events, name, sign) {
  days <- as_numbers(events[[name]] %||% 0, name)
  days[is.na(days)] <- 0
  abort_at_row(
    !(sign * days) %in% 0:widest_window, days,
    "`%s` of `holidays()` must be a whole number from 0 to %d", name, sign * widest_window
  )
  days
}

# How often each effect's days fall in each step, after what they share if they are `shrunk`.
holiday_columns <- function(table, steps, axis, shrunk) {
  first <- last <- local_days(steps$time, axis)
  if (axis$regular && axis$unit %in% c("day", "month") && step_days(axis) > 1) {
    last <- local_days(from_units(axis, to_units(axis, steps$time) + axis$step), axis) - 1
  }
  days <- split(table$day, factor(table$effect, unique(table$effect)))
  if (shrunk) days <- c(split(table$day, shared_holidays[table$nearby + 1]), days)
  check_size(length(first), length(days), NULL)
  count <- function(x) findInterval(last, x) - findInterval(first - 1, x)
  counts <- lapply(lapply(days, sort), count)
  matrix(as.numeric(unlist(counts)), length(first), dimnames = list(NULL, names(days)))
}

# Which columns are a holiday's departure from what all share.
is_own_holiday <- function(design) {
  column_kinds(design) == "holiday" & !design$columns %in% paste0("holidays()", shared_holidays)
}

# Whether each step has a holiday.
on_holiday <- function(design, series) {
  rowSums(series$x[ends_step(series), column_kinds(design) == "holiday", drop = FALSE]) > 0
}

# A table that ends on its last holiday of a year is complete for the rest of that year.
warn_holidays_end <- function(model, times) {
  table <- model$design$holidays
  if (is.null(table)) return(invisible())
  horizon <- local_days(range(times), model$axis)
  for (days in split(table$day, table$is_listed)) {
    end <- max(days)
    returns <- days + 365
    is_short <- horizon[1] > end || any(returns > end + 31 & returns <= horizon[2]) ||
      clock::get_year(.Date(horizon[2])) > clock::get_year(.Date(end))
    if (is_short) {
      warn(
        "The table of `holidays()` ends on %s, before the forecast does on %s. %s", .Date(end),
        .Date(horizon[2]), "Later holidays are forecast as ordinary days; add them and fit again."
      )
    }
  }
}
