# Months, and so quarters and years of dates. `day` is the day of the month, 31 for its end.
month_calendar <- list(
  axes = function(times) {
    clock <- daily_clock(times)
    if (is.null(clock)) return(NULL)
    dates <- .Date(day_numbers(times, clock))
    day <- if (all(dates == clock::date_end(dates, "month"))) 31 else max(clock::get_day(dates))
    axis <- new_axis("month", times, clock = clock, day = day)
    if (all(is_same_time(times, from_units(axis[[1]], to_units(axis[[1]], times))))) axis
  },
  count = function(axis, times) month_numbers(day_calendar$count(axis, times)),
  time = function(axis, units) {
    dates <- clock::date_build(units %/% 12, units %% 12 + 1, axis$day, invalid = "previous")
    day_calendar$time(axis, as.numeric(dates))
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
  dates <- .Date(floor(as.numeric(days)))
  12 * clock::get_year(dates) + clock::get_month(dates) - 1
}

month_start <- function(months) as.numeric(clock::date_build(months %/% 12, months %% 12 + 1))
