# tsibble's index classes, which hold the date on which each period begins.
tsibble_calendar <- list(
  read = function(labels, choice) {
    if (inherits(labels, c("yearweek", "yearmonth", "yearquarter"))) {
      days <- as.vector(unclass(labels))
      list(times = .Date(days), form = list(calendar = "tsibble", like = empty_like(labels)))
    }
  },
  write = function(times, form) `attributes<-`(as.numeric(times), attributes(form$like))
)
