# A season's `last` cycle by `phase`, its `first` if that lies outside the last one's band, and the
# `ticks` and `unit` of their axis.
cycle_path <- function(path, period, model) {
  places <- if (follows_time(model$axis)) c(0, cumsum(step_gaps(model)[-1])) else path$index - 1
  dial <- cycle_dial(model, period, places)
  path$phase <- dial$phase
  one_cycle <- function(rows) {
    cycle <- path[rows & !duplicated(ifelse(rows, round(path$phase, 6), NA)), ]
    cycle[order(cycle$phase), ]
  }
  last <- one_cycle(places > max(places) - period + 1e-6)
  first <- one_cycle(places < period - 1e-6)
  beyond <- function(limit) first$mean - stats::approx(last$phase, limit, first$phase)$y
  differs <- nrow(last) > 1 && any(beyond(last$upper) > 0 | beyond(last$lower) < 0, na.rm = TRUE)
  c(list(last = last, first = first[rep(differs, nrow(first)), ]), dial[c("ticks", "unit")])
}

step_gaps <- function(model) model$series$elapsed[ends_step(model$series)]

# Each step's `phase` on the clock or calendar, if the period is a day, week, month or year.
cycle_dial <- function(model, period, places) {
  time <- model$time
  if (is_dated(time)) {
    days <- diff(range(as.numeric(time))) / if (inherits(time, "Date")) 1 else day_seconds
    near <- which(abs(log(days / max(places) * period / named_seasons)) < 0.05)
    if (length(near) == 1) return(calendar_dial(as.POSIXlt(time), names(near), period))
  }
  is_year <- !is.object(time) && period %in% c(4, 12) && abs(model$axis$step * period - 1) < 1e-6
  if (is_year) {
    labels <- if (period == 4) paste0("Q", 1:4) else month.abb
    return(dial(round(time * period) %% period, 1:period - 1, labels, ""))
  }
  ticks <- if (period <= 14) seq_len(period) else pretty(c(1, period))
  dial(places %% period + 1, ticks, ticks, "step of the cycle")
}

dial <- function(phase, ticks, labels, unit) {
  list(phase = phase, ticks = stats::setNames(ticks, labels), unit = unit)
}

calendar_dial <- function(time, cycle, period) {
  hour <- time$hour + time$min / 60
  weekdays <- c("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
  if (cycle == "year" && period == 4) return(dial(time$mon %/% 3, 0:3, paste0("Q", 1:4), ""))
  switch(cycle,
    day = dial(hour, 0:8 * 3, sprintf("%02d:00", 0:8 * 3), ""),
    week = dial((time$wday + 6) %% 7 + hour / 24, 0:6, weekdays, ""),
    month = dial(time$mday + hour / 24, c(1, 1:6 * 5), c(1, 1:6 * 5), "day of the month"),
    year = dial(time$mon + (period > 12) * (time$mday - 1 + hour / 24) / 31, 0:11, month.abb, "")
  )
}
