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

# `order` settles whether the day or the month is first; the result carries the one used.
parse_times <- function(text, order) {
  clean <- toupper(text)
  dates <- parse_dates(sub(clock_pattern, "", clean, perl = TRUE), text, order)
  seconds <- parse_clock(clean, text)
  if (all(seconds == 0)) return(dates)
  structure(
    .POSIXct(as.numeric(dates) * day_seconds + seconds, "UTC"),
    order = attr(dates, "order")
  )
}

# Seconds after midnight, in UTC if the text gives its offset.
parse_clock <- function(clean, text) {
  timed <- grepl(clock_pattern, clean, perl = TRUE)
  part <- function(i) {
    pattern <- paste0("^.*?", clock_pattern)
    ifelse(timed, sub(pattern, paste0("\\", i), clean, perl = TRUE), "")
  }
  if (!any(timed)) return(0)
  number <- function(i) as.numeric(sub("^$", "0", part(i)))
  hour <- number(1)
  abort_at_row(
    hour > 24 | number(2) > 59 | number(3) > 60, text,
    "`time` must have a valid time of day"
  )
  hour <- ifelse(part(4) == "", hour, hour %% 12 + 12 * (part(4) == "PM"))
  zone <- number(5) * 60 + ifelse(startsWith(part(5), "-"), -1, 1) * number(6)
  (hour * 60 + number(2) - zone) * 60 + number(3)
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
      describe(text[1]), "Convert it with as.Date(x, \"%d/%m/%Y\") or as.Date(x, \"%m/%d/%Y\")."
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
