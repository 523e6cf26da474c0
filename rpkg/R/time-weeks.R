# Labels of numbered weeks, as the dates on which they begin. In both systems week 1
# holds 4 January. ISO weeks begin on Monday and epidemiological ones on Sunday, so
# they have a week 53 in different years.
week_calendar <- list(
  read = function(labels, choice) {
    part <- paste0("(?:W|Wk|Week|[CEK]W|Epi ?week)[-. ]*", part_field)
    found <- split_labels(labels, c(
      paste0(year_field, gap_field, part), paste0(part, "[-/., _]+", year_field),
      if (isTRUE(choice %in% c("week", week_systems))) unname(bare_patterns)
    ))
    if (is.null(found)) return(NULL)
    systems <- if (isTRUE(choice %in% week_systems)) choice else week_systems
    if (grepl("EW|Epi", found$form$template, ignore.case = TRUE)) systems <- rev(systems)
    systems <- possible_systems(systems, found, labels)
    list(
      times = .Date(first_week(found$year, systems[1]) + 7 * (found$part - 1)),
      form = c(found$form, calendar = "week", choice = systems[1], assumed = length(systems) > 1)
    )
  },
  write = function(times, form) {
    year <- week_years(times)
    join_labels(form, year, (as.numeric(times) - first_week(year, form$choice)) %/% 7 + 1)
  },
  doubt = function(times, form) {
    years <- range(week_years(times))
    ended <- seq(years[1], length.out = diff(years))
    weeks <- lapply(c(form$choice, setdiff(week_systems, form$choice)), weeks_in, year = ended)
    first <- which(weeks[[1]] != weeks[[2]])[1]
    if (form$assumed && !is.na(first)) {
      sprintf(
        "%d has %d weeks as read here (\"%s\"), but %d if they are \"%s\". %s",
        ended[first], weeks[[1]][first], form$choice, weeks[[2]][first],
        setdiff(week_systems, form$choice), "Choose with time = as_calendar(x, )."
      )
    }
  }
)

week_systems <- c("iso_week", "epi_week")

first_week <- function(year, system) {
  origin <- .Date(first_monday - (system == "epi_week"))
  as.numeric(clock::date_floor(clock::date_build(year, 1, 4), "week", origin = origin))
}

weeks_in <- function(year, system) (first_week(year + 1, system) - first_week(year, system)) / 7

# A week belongs to the year of its fourth day.
week_years <- function(times) clock::get_year(.Date(as.numeric(times) + 3))

# The systems that have all these weeks, the one that leaves fewest out first.
possible_systems <- function(systems, found, labels) {
  absent <- lapply(systems, function(x) found$part < 1 | found$part > weeks_in(found$year, x))
  possible <- systems[!vapply(absent, any, NA)]
  if (length(possible) == 0) {
    abort(
      "`time` has %s, which is no week of the %s calendar. Give the date on which each begins.",
      describe(labels[absent[[1]]][1]), paste(dQuote(systems, FALSE), collapse = " or ")
    )
  }
  spans <- vapply(possible, function(system) {
    diff(range(first_week(found$year, system) + 7 * found$part))
  }, 0)
  possible[order(spans)]
}
