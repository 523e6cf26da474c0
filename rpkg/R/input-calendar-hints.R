# What a dated table may hide: days left out for being zeros, and a day that stands out each month.

# Chao's bound gives the zeros that so many ones and twos imply, whatever the level does.
warn_zeros_left_out <- function(model) {
  is_count <- families[[model$family]]$support == "count"
  if (!is_count || !has_grid(model$axis) || is.null(model$rows)) return(invisible())
  y <- as_totals(model$series, model$family)$y
  skipped <- round(time_span(model)) - length(unique(row_steps(model$series)[model$rows$position]))
  expected <- sum(y == 1, na.rm = TRUE)^2 / (2 * sum(y == 2, na.rm = TRUE) + 2)
  if (skipped > 0 && expected >= 3 && !any(y == 0, na.rm = TRUE)) {
    warn(
      "`%s` is never 0, though counts so small often are, and `time` skips %s. %s %s",
      model$response$name, counted(skipped, "step"),
      "If the table leaves out the zeros, they are now taken as missing.",
      "Add their rows with a count of 0, as tidyr::complete() can, and fit again."
    )
  }
}

# One sharp day is too small a part of a cycle for missing_season() to see.
tell_monthly_peak <- function(model) {
  axis <- model$axis
  is_daily <- is_dated(axis$like) && step_days(axis) >= 1 && step_days(axis) < 1.5
  is_there <- any(vapply(first_cycles(model), `[[`, 0, "length") == 31)
  rows <- utils::head(which(!is.na(model$series$y)), most_examined)
  if (!is_daily || is_there || length(rows) < 60) return(invisible())
  x <- model$series$x[rows, , drop = FALSE]
  left <- unexplained(working_values(model)[seq_along(rows)], x, 2 * ncol(x))
  left <- left - stats::runmed(left, 15)
  far <- sign(left) * (abs(left) > 2.5 * max(stats::mad(left), stats::sd(left) / 2))
  day <- (calendar_cycle("month", 31, model$time[rows], axis)$place - 1) %% 31 + 1
  shares <- tapply(far, day, function(months) if (length(months) < 4) 0 else abs(mean(months)))
  if (max(shares) >= 0.75) {
    inform(
      "`%s` stands out on %s of each month, which the formula leaves out. %s", model$response$name,
      sub("day 31", "the last day", paste("day", names(which.max(shares)))),
      "Add season(\"month\") to it."
    )
  }
}
