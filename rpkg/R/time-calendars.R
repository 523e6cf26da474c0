# A calendar is a list of whichever of these functions it needs.
#
# To count steps, on an `axis` whose `unit` is the calendar's name:
#   axes(times)         the axes on which these sorted times might be evenly spaced
#   count(axis, times)  each time as a number of units
#   time(axis, units)   the reverse
#   cycle(axis)         the units in the most natural season
#   note(axis)          what to tell the user of this reading
# To use labels, in a `form` whose `calendar` is its name:
#   read(labels, choice)  the `times` and `form` of labels that are its own, or NULL
#   write(times, form)    the reverse
#   doubt(times, form)    what to say if these times would count otherwise in another reading
#
# Inside the package a time is a number, a Date or a POSIXct. An axis is plain data
# and is saved with a fit, so the names here and its fields are part of the format.
calendars <- function() {
  list(
    number = number_calendar, month = month_calendar, weekday = weekday_calendar,
    day = day_calendar, second = second_calendar, clock = clock_calendar,
    opening = opening_calendar, week = week_calendar, quarter = quarter_calendar,
    year = year_calendar, duration = duration_calendar, tsibble = tsibble_calendar
  )
}

calendar <- function(name) calendars()[[name]]

to_units <- function(axis, times) calendar(axis$unit)$count(axis, times)

from_units <- function(axis, units) calendar(axis$unit)$time(axis, units)

# `like` is an empty vector of the times' class.
new_axis <- function(unit, times, ...) list(list(unit = unit, like = times[0], ...))

# Subsetting would depend on the class's package being loaded.
empty_like <- function(x) `attributes<-`(numeric(), attributes(x)[names(attributes(x)) != "names"])

is_dated <- function(times) inherits(times, c("Date", "POSIXct"))

# The steps in the calendar's most natural cycle, or NULL.
natural_period <- function(axis) {
  period <- round(calendar(axis$unit)$cycle(axis) / axis$step, 6)
  if (has_grid(axis) && period >= 2) period
}

# The times in the form that the user gave, for the columns of results. Labels of
# a `dated` form come back as Dates, and are only printed as they were given.
given_times <- function(axis, times) {
  if (is.null(axis$form) || isTRUE(axis$form$dated)) times else write_times(axis, times)
}

write_times <- function(axis, times) calendar(axis$form$calendar)$write(times, axis$form)

# Monthly and quarterly `ts` times read better by name than as 1983.083.
label_times <- function(axis, times) {
  if (!is.null(axis$form)) times <- write_times(axis, times)
  if (is.character(times)) return(times)
  if (is.object(times)) return(trimws(format(times)))
  period <- ts_parts_of_year(axis)
  if (is.null(period)) return(format(times, digits = 10, trim = TRUE, scientific = FALSE))
  count <- round(times * period)
  names <- if (period == 12) month.abb else paste0("Q", 1:4)
  paste(names[count %% period + 1], count %/% period)
}

# Without the package that defines it, a saved time would lose its class when subset.
load_time_class <- function(times) {
  owners <- c(
    yearmon = "zoo", yearqtr = "zoo", hms = "hms", yearweek = "tsibble",
    yearmonth = "tsibble", yearquarter = "tsibble"
  )
  for (package in owners[intersect(class(times), names(owners))]) {
    check_installed(package, sprintf("Reading times of class %s", class(times)[1]))
  }
}
