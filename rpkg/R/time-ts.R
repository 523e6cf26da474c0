# The times of a `ts` are numbers, which people write as c(1983, 1) or "1983-01".

# The steps in one unit of such times, or NULL for other axes.
ts_frequency <- function(axis) {
  if (is.null(axis$form) && identical(axis$unit, "number")) natural_period(axis)
}

# 12 or 4 if the times are years by months or quarters, and otherwise NULL.
ts_parts_of_year <- function(axis) {
  frequency <- ts_frequency(axis)
  if (isTRUE(frequency %in% c(4, 12)) && axis$origin >= 1000) frequency
}

# Turns a cycle and a place in it into one time, as window() does. Other values stay as they are.
read_ts_pair <- function(value, axis) {
  frequency <- ts_frequency(axis)
  is_pair <- is.numeric(value) && !is.object(value) && length(value) == 2 &&
    !is.null(frequency) && value[2] %in% seq_len(ceiling(frequency))
  if (is_pair) value[1] + (value[2] - 1) / frequency else value
}

# Dates, or labels of months or quarters, as the times of the steps that hold them; else NULL.
read_ts_labels <- function(values, axis) {
  parts <- ts_parts_of_year(axis)
  if (is.null(parts) || (is.numeric(values) && !is_dated(values))) return(NULL)
  dates <- read_times(values, list(like = .Date(numeric())))
  if (!is_dated(dates)) return(NULL)
  months <- month_numbers(wall_seconds(dates) %/% day_seconds)
  number_calendar$time(axis, months %/% (12 / parts) / parts)
}
