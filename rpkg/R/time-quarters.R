# Labels of quarters and half-years, as the dates of their first months. Those of a
# financial year are placed as if it began in January, which keeps their order.
quarter_calendar <- list(
  read = function(labels, choice) {
    patterns <- function(mark) {
      part <- sprintf("(?|(?:%s)[ .]?(?<part>\\d)|(?<part>\\d) ?(?:%s))", mark, mark)
      c(paste0(financial_year, gap_field, part), paste0(part, gap_field, financial_year))
    }
    found <- split_labels(labels, c(
      dated = paste0(year_field, "[-/., ]*Q(?<part>\\d)"), patterns("Q|Qtr|Quarter"),
      if (identical(choice, "quarter")) unname(bare_patterns)
    ))
    months <- if (is.null(found)) 6 else 3
    found <- found %||% split_labels(labels, patterns("H"))
    if (is.null(found)) return(NULL)
    check_parts(found, labels, 12 / months, if (months == 3) "quarter" else "half-year")
    list(
      times = .Date(month_start(12 * found$year + months * (found$part - 1))),
      form = c(found$form, calendar = "quarter", choice = "quarter", months = months)
    )
  },
  write = function(times, form) {
    months <- month_numbers(times)
    join_labels(form, months %/% 12, months %% 12 %/% form$months + 1)
  }
)
