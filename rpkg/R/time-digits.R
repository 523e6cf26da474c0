# Dates written as digits alone, which files bring as numbers. Taken as numbers, they would be
# sorted out of order or given gaps that they do not have.

# With a full year, valid dates throughout are no accident.
full_year_formats <- c(
  "%d%m%Y", "%m%d%Y", "%m%Y", "%Y%j", "%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S"
)

# With two digits for the year, the century and often the order are in doubt.
short_year_formats <- c("%y%m%d", "%d%m%y", "%m%d%y", "%y%m")

is_plain_number <- function(x) is.numeric(x) && !is.object(x) && !anyNA(x)

# Returns the numbers as date-times in a format, or NULL unless every one is valid.
digits_as_dates <- function(numbers, format) {
  width <- nchar(format(.Date(0), format))
  day <- if (!grepl("%[dj]", format)) c("01", "%d")
  read <- function(numbers) {
    text <- sprintf("%0*.0f", width, numbers)
    dates <- as.POSIXct(paste(text, day[1]), "UTC", format = paste(format, day[2]))
    is_valid <- numbers == round(numbers) & format(dates, format) == text &
      format(dates, "%Y") %in% 1800:2200
    if (isTRUE(all(is_valid))) dates
  }
  if (!is.null(read(utils::head(numbers, 5)))) read(numbers)
}

is_evenly_spaced <- function(numbers) {
  gaps <- diff(sort(unique(numbers)))
  all(abs(gaps - gaps[1]) <= 1e-6 * gaps[1])
}

# Returns numbers like 31012020, 012020 or 01.2020 as text that can be read as dates, and anything
# else as it is. Those of a dated `axis` must be dates; others may be so by chance if they are even.
spell_digits <- function(times, axis) {
  if (!is_plain_number(times) || length(times) == 0) return(times)
  if (if (is.null(axis)) is_evenly_spaced(times) else !is_dated(axis$like)) return(times)
  if (is_dated(packed_dates(times))) return(times)
  spell_decimals(times, is_known = !is.null(axis)) %||% spell_whole_numbers(times) %||% times
}

# A part of the year before the point, as in 01.2020. With one year, it could be any decimal.
spell_decimals <- function(times, is_known) {
  year <- round(times %% 1 * 1e4, 4)
  if (all(year %in% 1800:2200 & times %/% 1 %in% 1:53) && (is_known || any(year != year[1]))) {
    sprintf("%.0f-%02.0f", year, times %/% 1)
  }
}

spell_whole_numbers <- function(times) {
  for (format in full_year_formats) {
    dates <- digits_as_dates(times, format)
    if (is.null(dates)) next
    if (grepl("^%[dm]%[md]", format)) {
      return(sub("(..)(..)", "\\1-\\2-", sprintf("%08.0f", as.numeric(times))))
    }
    return(format(dates, if (format == "%m%Y") "%Y-%m" else "%Y-%m-%d %H:%M:%S"))
  }
}

# The steps that these times span, at their usual gap.
implied_steps <- function(times) {
  gaps <- diff(sort(unique(as.numeric(times))))
  sum(gaps) / stats::median(gaps)
}

is_monotone <- function(times) {
  numbers <- unique(as.numeric(times))
  !is.unsorted(numbers) || !is.unsorted(-numbers)
}

# Stops if `numbers` make a better series in some other reading than as these `times`.
check_not_misread <- function(numbers, times) {
  if (!is_plain_number(numbers) || is_evenly_spaced(as.numeric(times))) return(invisible())
  numbers <- unique(numbers)
  remedy <- "If they are plain numbers, give time = as_calendar(x, \"number\")."
  for (format in short_year_formats) {
    dates <- digits_as_dates(numbers, format)
    # Only the first field can have lost a zero.
    is_better <- !is.null(dates) && min(numbers) >= 10^(nchar(format) - 2) &&
      is_monotone(dates) >= is_monotone(times) &&
      (is_monotone(dates) > is_monotone(times) || implied_steps(dates) < implied_steps(times) / 1.2)
    if (is_better) {
      abort(
        "`time` looks like dates with a two-digit year, such as %s in row 1. %s %s",
        describe(numbers[1]), "Convert them with as.Date(), or write the year in full.",
        remedy
      )
    }
  }
  gaps <- signif(diff(numbers), 6)
  keeps_step <- max(tabulate(match(gaps, gaps))) > max(2, length(gaps) / 2)
  if (keeps_step && !is_monotone(times) && is_ragged(times)) {
    turn <- which(sign(gaps) != sign(stats::median(gaps)))[1]
    abort(
      "`time` mostly moves in equal steps, but turns back from %s to %s, %s %s",
      describe(numbers[turn]), describe(numbers[turn + 1]),
      "and sorted it is uneven. If these are dates, convert them with as.Date().", remedy
    )
  }
}

# Whether sorted times are off any grid, or leave most of theirs empty.
is_ragged <- function(times) {
  distinct <- sort(unique(times))
  axis <- choose_axis(distinct, FALSE)
  !axis$regular || grid_index(axis, distinct[length(distinct)]) > 2 * length(distinct)
}
