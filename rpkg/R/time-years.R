# Labels of financial and school years, as the number of the year in which each begins.
year_calendar <- list(
  read = function(labels, choice) {
    found <- split_labels(labels, c(
      paste0(year_prefix, year_field, "(?:", dash_field, "(?<following>\\d\\d|\\d{4}))?"),
      paste0(year_field, dash_field, "(?<following>\\d{4})"),
      if (identical(choice, "year")) paste0(year_field, "(?:", dash_field, ")?(?<following>\\d\\d)")
    ))
    if (is.null(found)) return(NULL)
    list(times = found$year, form = c(found$form, calendar = "year", choice = "year"))
  },
  write = function(times, form) join_labels(form, times)
)
