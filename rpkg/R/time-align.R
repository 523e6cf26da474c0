# Series whose steps typically span more times of the others have no times in common.
most_interleaved <- 3

# Returns the `time`s of all series in order, an `axis` to label them, and each series' `places`.
align_times <- function(members, has_time) {
  times <- lapply(members, `[[`, "time")
  if (!has_time && length(unique(lengths(times))) > 1) {
    odd <- which(lengths(times) != length(times[[1]]))[1]
    refuse_alignment(
      "`%s` has %d rows and `%s` has %d. Give `time`", names(times)[1], length(times[[1]]),
      names(times)[odd], length(times[[odd]])
    )
  }
  check_one_calendar(members)
  numbers <- lapply(times, as.numeric)
  all <- unlist(numbers, use.names = FALSE)
  sorted <- sort(unique(all))
  # Times that were filled in may differ by rounding.
  slack <- grid_tolerance * min(vapply(numbers, function(x) min(diff(x)), 0))
  distinct <- sorted[c(TRUE, diff(sorted) > slack)]
  places <- lapply(unname(numbers), findInterval, distinct)
  check_overlap(places, length(distinct))
  list(
    time = do.call(c, unname(times))[match(distinct, all)], axis = members[[1]]$axis,
    places = places
  )
}

refuse_alignment <- function(text, ...) {
  abort("The series' times cannot be aligned: %s.", sprintf(text, ...))
}

check_one_calendar <- function(members) {
  kinds <- lapply(members, function(one) list(oldClass(one$time), one$axis$form$calendar))
  odd <- which(!vapply(kinds, identical, NA, kinds[[1]]))[1]
  first <- function(i) label_times(members[[i]]$axis, members[[i]]$time[1])
  if (!is.na(odd)) {
    refuse_alignment(
      "`%s` has times like %s, and `%s` like %s", names(members)[1], first(1),
      names(members)[odd], first(odd)
    )
  }
}

check_overlap <- function(places, count) {
  firsts <- vapply(places, min, 0)
  lasts <- vapply(places, max, 0)
  if (all(cumsum(tabulate(firsts, count) - tabulate(lasts, count)) < 2)) {
    refuse_alignment("no two series cover the same period")
  }
  spans <- vapply(places, function(x) stats::median(diff(x)), 0)
  if (stats::median(spans) > most_interleaved) {
    refuse_alignment("few of them coincide. Round them to a common unit, such as the hour or day")
  }
  if (count > 1e5 || count * length(places) > 2e7) {
    abort(
      "A joint fit may have 100,000 times, and 20,000,000 times by series, but this one has %s.",
      paste(with_commas(count), "times and", with_commas(length(places)), "series")
    )
  }
}
