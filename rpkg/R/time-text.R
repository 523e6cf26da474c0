# Dates and date-times in text.
clean_text <- function(text) {
  abort_at_row(!validEnc(text), text, "`time` must be validly encoded text")
  clean <- trimws(gsub("[\\h\\v]+", " ", enc2utf8(as.vector(text)), perl = TRUE))
  abort_at_row(is.na(clean) | clean == "", text, "`time` must be known")
  if (all(grepl("^-?\\d+([.]\\d+)?$", clean))) utils::type.convert(clean, as.is = TRUE) else clean
}

clock_pattern <- paste0(
  "[T ,]+(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:[.]\\d+)?))? ?([AP]M)?",
  " ?(?:Z|UTC|GMT|([+-]\\d\\d):?(\\d\\d)?)?$"
)

# The `axis` of earlier times settles whether the day or the month is first, and whether UTC
# offsets count. The result carries what was used, as `order` and `ignores_offsets`.
parse_times <- function(text, axis) {
  clean <- toupper(text)
  dates <- parse_dates(sub(clock_pattern, "", clean, perl = TRUE), text, axis$text_order)
  clock <- parse_clock(clean, text)
  written <- as.numeric(dates) * day_seconds + clock$seconds
  ignores <- if (is.null(axis)) keeps_to_clock(written, clock$offset) else axis$ignores_offsets
  offset <- if (isTRUE(ignores)) 0 else clock$offset
  times <- if (all(clock$seconds == 0 & offset == 0)) {
    dates
  } else {
    .POSIXct(written - offset, offset_zone(offset))
  }
  structure(times, order = attr(dates, "order"), ignores_offsets = if (isTRUE(ignores)) TRUE)
}

# Whether times are a day or more apart, or more evenly spaced, as written than in UTC.
keeps_to_clock <- function(written, offset) {
  kinds_of_gap <- function(seconds) length(unique(diff(sort(unique(seconds)))))
  utc <- written - offset
  any(offset != 0) && length(unique(written)) == length(unique(utc)) &&
    (all((written - written[1]) %% day_seconds == 0) || kinds_of_gap(written) < kinds_of_gap(utc))
}

# The zone that shows times as they were written, if one offset of whole hours serves them all.
offset_zone <- function(offset) {
  hours <- unique(offset) / 3600
  if (length(hours) == 1 && hours %in% c(-12:-1, 1:14)) sprintf("Etc/GMT%+d", -hours) else "UTC"
}

# The `seconds` after midnight as written, and the `offset` from UTC in seconds.
parse_clock <- function(clean, text) {
  timed <- grepl(clock_pattern, clean, perl = TRUE)
  part <- function(i) {
    pattern <- paste0("^.*?", clock_pattern)
    ifelse(timed, sub(pattern, paste0("\\", i), clean, perl = TRUE), "")
  }
  if (!any(timed)) return(list(seconds = 0, offset = 0))
  number <- function(i) as.numeric(sub("^$", "0", part(i)))
  hour <- number(1)
  abort_at_row(
    hour > 24 | number(2) > 59 | number(3) > 60, text,
    "`time` must have a valid time of day"
  )
  hour <- ifelse(part(4) == "", hour, hour %% 12 + 12 * (part(4) == "PM"))
  zone <- number(5) * 60 + ifelse(startsWith(part(5), "-"), -1, 1) * number(6)
  list(seconds = (hour * 60 + number(2)) * 60 + number(3), offset = 60 * zone)
}

parse_dates <- function(clean, text, order) {
  clean <- number_months(gsub("[-/., ]+", "-", clean))
  read <- function(pattern, iso) {
    dated <- ifelse(grepl(pattern, clean), sub(pattern, iso, clean), NA)
    as.Date(as.character(dated), "%Y-%m-%d")
  }
  year_last <- "^(\\d\\d?)-(\\d\\d?)-(\\d{4})$"
  readings <- list(
    ymd = read("^(\\d{4}-\\d\\d?-\\d\\d?)$", "\\1"),
    dmy = read(year_last, "\\3-\\2-\\1"),
    mdy = read(year_last, "\\3-\\1-\\2"),
    ym = read("^(\\d{4}-\\d\\d?)$", "\\1-1")
  )
  if (isTRUE(order %in% c("dmy", "mdy"))) readings <- readings[c("ymd", order)]
  complete <- !vapply(readings, anyNA, NA)
  if (sum(complete) > 1) {
    abort(
      "`time` is ambiguous: in %s (row 1) the day or the month may be first. %s",
      describe(text[1]), "Convert it with as.Date(x, \"%d/%m/%Y\") or as.Date(x, \"%m/%d/%Y\").",
      class = "dglmppm_ambiguous"
    )
  }
  best <- which.max(vapply(readings, function(x) sum(!is.na(x)), 0))
  abort_at_row(
    is.na(readings[[best]]), text,
    "`time` must be valid dates in one form with a full year, like 2024-03-31"
  )
  structure(readings[[best]], order = names(best))
}

# Rewrites English month names in the order year, month, day.
number_months <- function(clean) {
  if (!any(grepl("[A-Z]", clean))) return(clean)
  for (month in 1:12) {
    name <- toupper(sprintf("(?:%s|%s)", month.name[month], month.abb[month]))
    forms <- c(
      "^(\\d\\d?)-%s-(\\d{4})$", "^%s-(\\d\\d?)-(\\d{4})$", "^%s-(\\d{4})$"
    )
    isos <- c("\\2-%d-\\1", "\\2-%d-\\1", "\\1-%d")
    for (i in seq_along(forms)) {
      clean <- sub(
        sprintf(forms[i], name), sprintf(isos[i], month), clean, perl = TRUE
      )
    }
  }
  clean
}
