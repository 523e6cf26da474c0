#' Say how to read time labels
#'
#' Labels such as `202101` or `"2001/02"` can be read in more than one way.
#' [dglmppm()] then takes the likelier reading and says so. Give it
#' `time = as_calendar(x, "month")` to settle the matter.
#'
#' @param x Time labels: numbers, text or a factor.
#' @param calendar What they count. ISO weeks begin on Monday, and epidemiological
#'   weeks on Sunday. A `"year"` is a financial or school year such as `"2001/02"`,
#'   and a `"number"` is taken as it stands.
#' @return `x` with the choice as an attribute. Subsetting drops that, so call
#'   `as_calendar()` in the `time` argument itself.
#' @example man-roxygen/limit-threads.R
#' @examples
#' cases <- c(3, 5, 4, 2, 6, 4, 14, 17, 12, 15, 18, 13)
#' week <- as_calendar(202101:202112, "iso_week")
#' fit <- dglmppm(cases ~ 1, family = poisson(), time = week, prior = published_prior(), seed = 1)
#' change_points(fit)
#' @example man-roxygen/restore-options.R
#' @export
as_calendar <- function(x, calendar = c("iso_week", "epi_week", "month", "quarter", "year",
                                        "number")) {
  if (missing(calendar)) abort("`calendar` is missing: say what the labels count.")
  structure(x, calendar = check_choice(calendar))
}

# Returns times as numbers, Dates or POSIXct, with the `form` of any labels as an
# attribute. Text has that and the `order` of its day and month settled by `axis`,
# if they are later times of a series.
read_times <- function(times, axis = NULL) {
  chosen <- attr(times, "calendar")
  attr(times, "calendar") <- NULL
  if (inherits(times, "POSIXlt")) times <- as.POSIXct(times)
  if (inherits(times, "AsIs")) class(times) <- setdiff(class(times), "AsIs")
  if (is.factor(times)) times <- as.character(times)
  if (is.character(times)) times <- clean_text(times)
  if (is.null(chosen)) return(read_naming_odd_row(times, axis))
  read_as(times, chosen, axis)
}

read_as <- function(given, chosen, axis) {
  times <- if (is.null(chosen)) spell_digits(given, axis) else given
  choice <- if (is.null(axis)) chosen %||% guess_calendar(times) else later_choice(axis)
  labelled <- read_labels(times, choice)
  if (!is.null(chosen) && is.null(axis) && !identical(labelled$form$choice %||% "number", chosen)) {
    abort("`time` cannot be read as \"%s\": row 1 is %s.", chosen, describe(times[1]))
  }
  read <- labelled$times %||% plain_times(times, axis, !identical(choice, "number"))
  abort_at_row(!is.finite(unclass(read)), read, "`time` must be known and finite")
  if (is.null(chosen) && is.null(axis)) check_not_misread(times, read)
  structure(unname(read), form = labelled$form)
}

# One stray label keeps all the others from being read, and the error would point at row 1.
read_naming_odd_row <- function(times, axis) {
  if (!is.character(times)) return(read_as(times, NULL, axis))
  tryCatch(read_as(times, NULL, axis), dglmppm_error = function(e) {
    shapes <- gsub("\\d+", "9", gsub("\\pL+", "a", times, perl = TRUE))
    is_odd <- shapes != names(which.max(table(shapes)))
    rest <- if (any(is_odd)) {
      tryCatch(suppressMessages(read_times(times[!is_odd], axis)), error = function(e) NULL)
    }
    if (is.null(rest)) stop(e)
    abort_at_row(
      is_odd, times, "`time` must be in one form, like %s", describe(times[!is_odd][1])
    )
  })
}

later_choice <- function(axis) axis$form$choice %||% if (is_dated(axis$like)) "month" else "number"

read_labels <- function(times, choice) {
  if (length(times) == 0) return(NULL)
  for (read in Filter(length, lapply(calendars(), `[[`, "read"))) {
    labelled <- read(times, choice)
    if (!is.null(labelled)) return(labelled)
  }
}

plain_times <- function(times, axis, may_be_packed) {
  if (is.character(times)) return(parse_times(times, axis))
  if (inherits(times, "Date")) return(plain_dates(as.numeric(times), axis))
  if (inherits(times, c("POSIXct", "yearmon", "yearqtr"))) return(times)
  if (!is.numeric(times)) {
    abort("`time` must be numbers, dates or date-times, not %s.", describe(times))
  }
  times <- if (is.integer(times)) as.vector(unclass(times)) else as.numeric(times)
  if (may_be_packed) packed_dates(times) else times
}

# A Date can hold part of a day, which it does not show. If that differs, it is a time of day.
plain_dates <- function(days, axis) {
  parts <- round(days %% 1 * day_seconds) %% day_seconds
  is_timed <- if (is.null(axis)) length(unique(parts[!is.na(parts)])) > 1 else
    inherits(axis$like, "POSIXct") && any(parts > 0, na.rm = TRUE)
  if (is_timed) .POSIXct(round(days * day_seconds), "UTC") else .Date(floor(days + 1e-6))
}

# As plain numbers, 20240131 and 20240201 would seem 70 steps apart.
packed_dates <- function(numbers) {
  packed <- numbers == round(numbers) & numbers >= 18000101 & numbers <= 22001231
  if (!isTRUE(all(packed))) return(numbers)
  dates <- as.Date(sprintf("%.0f", numbers), "%Y%m%d")
  if (anyNA(dates)) numbers else dates
}

# The calendar of labels that have only a year and a number, or NULL.
guess_calendar <- function(times) {
  if (!is.character(times) && (!is.numeric(times) || is.object(times))) return(NULL)
  labels <- unique(times)
  found <- split_labels(labels, bare_patterns)
  if (is.null(found)) return(NULL)
  readings <- bare_readings(found, labels)
  if (length(readings) > 1) {
    meanings <- c(
      year = "financial or school years", quarter = "quarters", month = "months",
      week = "weeks", number = "plain numbers"
    )
    inform(
      "`time` is read as %s, but labels like %s could be %s. For those, give %s.",
      meanings[[readings[1]]], describe(labels[1]), meanings[[readings[2]]],
      sprintf("time = as_calendar(x, \"%s\")", sub("week", "iso_week", readings[2]))
    )
  }
  readings[1]
}

# The readings that such labels allow, the likeliest first.
bare_readings <- function(found, labels) {
  part <- found$part
  has_years <- length(unique(found$year)) > 1
  if (has_years && all(part == (found$year + 1) %% 100)) {
    return(c("year", if (all(part %in% 1:12)) "month"))
  }
  finest <- c("quarter", "month", "week", "number")[findInterval(max(part), c(5, 13, 54)) + 1]
  if (is.numeric(labels)) return(numeric_readings(finest, found, labels, has_years))
  if (finest == "quarter") c(if (has_years) "quarter", "month") else sub("number", "month", finest)
}

numeric_readings <- function(finest, found, labels, has_years) {
  is_even <- diff(range(0, diff(sort(labels), differences = 2))) < 1e-6
  if (all(labels < 1e5)) {
    return(c(if (has_years && !is_even && is_short_label(finest, found, labels)) finest, "number"))
  }
  if (min(found$part) > 0 && finest %in% c("quarter", "month")) {
    return(if (has_years) unique(c(finest, "month")) else c("month", "week"))
  }
  is_week <- finest == "week" && if (has_years) !is_even else all(found$part %in% 1:52)
  c(if (is_week) "week", if (!is_week || !has_years) "number")
}

# Numbers like 20212 or 2021.05 are labels only if they count up from 1 within each year.
is_short_label <- function(finest, found, labels) {
  min(found$part) > 0 && stats::median(diff(found$part[order(labels)])) == 1 &&
    finest != "number" && (finest == "quarter" || found$form$width == 2)
}
