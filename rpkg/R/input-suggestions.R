# Messages about what the formula plainly leaves out. They look at the data alone,
# so they cost little and do not depend on the draws.
suggest_terms <- function(model) {
  tell_limits(model)
  warn_zeros_left_out(model)
  model <- examined_model(model)
  tell_monthly_peak(model)
  period <- missing_season(model)
  if (!is.null(period)) {
    inform(
      "`%s` has a plain season of %g steps that the formula leaves out. Add season(%g) to it.",
      model$response$name, period, period
    )
  }
  if (is_running_total(model)) {
    return(inform(
      "`%s` hardly ever falls, so it looks like a running total. %s", model$response$name,
      "If it is, fit the amount of each step, c(NA, diff(y)), since its errors add up."
    ))
  }
  growing <- grows_with_level(model)
  if (!is.null(growing)) {
    inform(
      "The %s of `%s` grows with its level. Fit log(%s) instead, or use family = \"gamma\"; %s",
      growing, model$response$name, model$response$name,
      "predict(scale = \"original\") undoes the logarithm."
    )
  }
}

# The model with one row a step.
examined_model <- function(model) {
  if (!is.null(model$series$tied)) model$series <- averaged_series(model$series)
  model$series <- as_totals(model$series, model$family)
  model
}

averaged_series <- function(series) {
  size <- drop(step_sums(series, (series$weights %||% 1) * (series$trials %||% 1) + 0 * series$y))
  list(
    y = step_means(series, observed_mean(series)), weights = size,
    x = step_sums(series, series$x) / drop(step_sums(series, rep(1, length(series$y)))),
    offset = if (!is.null(series$offset)) step_means(series, series$offset),
    trials = if (!is.null(series$trials)) rep(1, length(size)),
    cycles = if (!is.null(series$cycles)) take_rows(series$cycles, ends_step(series))
  )
}

# Enough to judge by, however long the series.
most_examined <- 20000

# The strongest period that the formula does not take up, by default of those the times suggest.
missing_season <- function(model, periods = calendar_periods(model$axis)) {
  model <- with_stand_ins(model)
  rows <- utils::head(which(!is.na(model$series$y)), most_examined)
  working <- working_values(model)[seq_along(rows)]
  x <- model$series$x[rows, , drop = FALSE]
  rows <- round(series_steps(model$axis, model$time)$place[rows])
  # A season with indices holds every period that divides its own.
  is_there <- vapply(periods, function(one) {
    any(abs(season_periods(model) / one - 1) < 0.01, indexed_periods(model) %% one == 0)
  }, NA)
  periods <- periods[3 * periods <= length(rows) & !is_there]
  if (length(periods) == 0 || nrow(x) <= 2 * ncol(x)) return(NULL)
  strength <- function(values) vapply(periods, season_strength, 0, residuals = values, rows = rows)
  # Among ties, the regression would leave a pattern of its own making.
  strengths <- strength(unexplained(working, x, 0))
  if (max(strengths) > 0) strengths <- strengths * (strength(working) > 0)
  # A multiple of the period fits as well as the period does.
  if (max(strengths) > 0) periods[strengths >= 0.9 * max(strengths)][1]
}

is_numbered <- function(axis) {
  has_grid(axis) && is.null(natural_period(axis)) && axis$unit == "number" && axis$origin < 1000
}

# Bare row numbers say nothing of the calendar, so the common periods are tried.
calendar_periods <- function(axis) {
  natural <- natural_period(axis)
  if (is.null(natural)) return(if (is_numbered(axis)) c(4, 7, 12, 24))
  c(natural, if (axis$unit == "day" && natural == 7) 365.25)
}

# The share of the movement within cycles that repeats from one to the next, or 0
# unless that is both large and far beyond chance.
season_strength <- function(period, residuals, rows) {
  bins <- min(round(period), 24)
  phase <- as.integer((rows - 1) %% period / period * bins + 1e-9)
  cycle <- as.integer((rows - 1) %/% period)
  cells <- if (period <= bins) {
    lone_cells(residuals, cycle, phase)
  } else {
    tapply(residuals, list(cycle, phase), stats::median)
  }
  # Differences between neighbouring phases are free of level, drift and steps.
  flat <- as.vector(t(cells))
  steps <- rank(diff(flat), na.last = "keep")
  known <- !is.na(steps)
  phase <- rep_len(seq_len(ncol(cells)), length(steps))[known]
  steps <- steps[known]
  if (length(steps) <= 2 * ncol(cells) || ncol(cells) < 2 || stats::var(steps) == 0) return(0)
  sums <- rowsum(cbind(steps - mean(steps), 1), phase)
  share <- sum(sums[, 1]^2 / sums[, 2]) / sum((steps - mean(steps))^2)
  df <- c(ncol(cells) - 1, length(steps) - ncol(cells))
  # Differences of noise are correlated, which costs about half of the freedom.
  chance <- stats::pbeta(share, df[1] / 4, df[2] / 4, lower.tail = FALSE)
  if (share > 0.25 && chance < 1e-4) 1 - (1 - share) * sum(df) / df[2] else 0
}

# A short period has one row in a cell, and tapply() would cost more than a small fit.
lone_cells <- function(values, cycle, phase) {
  places <- cbind(match(cycle, unique(cycle)), match(phase, which(tabulate(phase + 1L) > 0) - 1L))
  replace(matrix(NA_real_, max(places[, 1]), max(places[, 2])), places, values)
}

# The rises of a running total are noisy. Those of a steep trend are not, or else its noise makes
# each undo the last, with a correlation of -1/2.
is_running_total <- function(model) {
  rises <- diff(utils::head(stats::na.omit(model$series$y), most_examined))
  if (sum(rises > 0) < 10 || sum(rises < 0) > 0.02 * sum(rises != 0)) return(FALSE)
  stats::sd(diff(rises)) > 1e-3 * mean(rises) &&
    isTRUE(suppressWarnings(stats::cor(rises[-1], rises[-length(rises)])) > -0.35)
}

# "season", "noise" or NULL: whether a positive Normal series swings more where it is higher.
grows_with_level <- function(model) {
  y <- utils::head(model$series$y, most_examined)
  if (model$family != "gaussian" || any(y <= 0, na.rm = TRUE)) return(NULL)
  if (is_call_to(model$formula[[2]], c("log", "log10", "log2", "log1p"))) return(NULL)
  seasonal <- "season" %in% column_kinds(model$design)
  natural <- natural_period(model$axis) %||% 12
  width <- round(natural * ceiling(max(8, length(y) / 60) / natural))
  stretches <- split(y, (seq_along(y) - 1) %/% width)[seq_len(length(y) %/% width)]
  swing <- log(vapply(stretches, function(x) stats::sd(diff(x), na.rm = TRUE), 0))
  level <- log(vapply(stretches, stats::median, 0, na.rm = TRUE))
  usable <- is.finite(swing + level)
  if (sum(usable) < 5 || diff(range(level[usable])) < log(1.5)) return(NULL)
  line <- stats::lm.fit(cbind(1, level[usable]), swing[usable])
  power <- line$coefficients[[2]]
  squares <- sum(scale(level[usable], scale = FALSE)^2)
  error <- sqrt(sum(line$residuals^2) / line$df.residual / squares)
  if (power > 0.5 && power > stats::qt(0.999, line$df.residual) * error) {
    if (seasonal) "season" else "noise"
  }
}
