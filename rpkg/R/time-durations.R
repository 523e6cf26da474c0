# difftime, hms and times of day in text, as numbers. `day` is a day in their units.
duration_calendar <- list(
  read = function(labels, choice) {
    if (is.character(labels) && all(grepl("^\\d+:[0-5]\\d(:[0-5]\\d)?$", labels))) {
      seconds <- vapply(
        strsplit(labels, ":"), function(x) sum(as.numeric(x) * 60^(3 - seq_along(x))), 0
      )
      form <- list(with_seconds = any(grepl(":.*:", labels)), day = day_seconds)
      return(list(times = seconds, form = c(form, calendar = "duration", choice = "secs")))
    }
    if (!inherits(labels, "difftime")) return(NULL)
    in_a_day <- c(secs = day_seconds, mins = 1440, hours = 24, days = 1, weeks = 1 / 7)
    units <- if (isTRUE(choice %in% names(in_a_day))) choice else units(labels)
    list(times = as.numeric(labels, units = units), form = list(
      calendar = "duration", choice = units, like = empty_like(labels),
      day = if (in_a_day[[units]] > 1) in_a_day[[units]]
    ))
  },
  write = function(times, form) {
    if (!is.null(form$like)) return(`attributes<-`(times, attributes(form$like)))
    text <- sprintf("%02.0f:%02.0f:%02.0f", times %/% 3600, times %/% 60 %% 60, times %% 60)
    if (form$with_seconds) text else sub(":\\d\\d$", "", text)
  }
)
