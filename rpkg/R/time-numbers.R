# Plain numbers, which include zoo's yearmon and yearqtr.
number_calendar <- list(
  axes = function(times) if (!is_dated(times)) new_axis("number", times),
  count = function(axis, times) as.numeric(times),
  time = function(axis, units) {
    if (is.integer(axis$like)) units <- as.integer(round(units))
    attributes(units) <- attributes(axis$like)
    units
  },
  cycle = function(axis) axis$form$day %||% 1
)
