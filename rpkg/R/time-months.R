# Months, and so quarters and years of dates. `day` is the day of the month, 31 for its end.
month_calendar <- list(
  axes = function(times) {
    clock <- daily_clock(times)
    if (is.null(clock)) return(NULL)
    days <- day_numbers(times, clock)
    at_ends <- all(as.POSIXlt(.Date(days + 1))$mday == 1)
    day <- if (at_ends) 31 else max(as.POSIXlt(.Date(days))$mday)
    axis <- new_axis("month", times, clock = clock, day = day)
    if (all(is_same_time(times, from_units(axis[[1]], to_units(axis[[1]], times))))) axis
  },
  count = function(axis, times) month_numbers(day_calendar$count(axis, times)),
  time = function(axis, units) {
    day_calendar$time(axis, pmin(month_start(units) + axis$day, month_start(units + 1)) - 1)
  },
  cycle = function(axis) 12,
  read = function(labels, choice) {
    name <- sprintf("(?<name>%s|Sept)[.]?", paste(c(month.name, month.abb), collapse = "|"))
    found <- split_labels(labels, c(
      dated = paste0(name, "[-/., ]+", year_field), paste0(name, year_field),
      paste0(year_field, gap_field, name), paste0(year_field, gap_field, "M", part_field),
      if (identical(choice, "month")) bare_patterns
    ))
    if (is.null(found)) return(NULL)
    check_parts(found, labels, 12, "month")
    times <- .Date(month_start(12 * found$year + found$part - 1))
    list(times = times, form = c(found$form, calendar = "month", choice = "month"))
  },
  write = function(times, form) {
    months <- month_numbers(times)
    join_labels(form, months %/% 12, months %% 12 + 1)
  }
)

# Months count from January of the year 0.
month_numbers <- function(days) {
  local <- as.POSIXlt(.Date(as.numeric(days)))
  (local$year + 1900) * 12 + local$mon
}

month_start <- function(months) {
  start <- as.POSIXlt(.Date(numeric(length(months))))
  start$year <- as.integer(months %/% 12 - 1900)
  start$mon <- as.integer(months %% 12)
  as.numeric(as.Date(start))
}
