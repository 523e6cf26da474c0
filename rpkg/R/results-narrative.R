# What happened, in plain words: the changes, episodes, outliers and gradual movement.
report_lines <- function(fit, report, level, transform = NULL) {
  c(
    change_lines(fit$model, report$changes, level, nrow(report$movements) > 0, report$episodes),
    episode_lines(fit$model, report$episodes, level),
    outlier_lines(fit$model, undo_outliers(outlier_table(fit, report$outliers), transform)),
    movement_lines(fit$model, undo_movements(report$movements, transform), report$changes)
  )
}

undo_movements <- function(movements, transform) {
  if (is.null(transform)) return(movements)
  rows <- movements$column < 0
  levels <- movements[rows, ]
  from <- transform$undo(levels$from)
  movements[rows, c("from", "to", "gradual")] <-
    list(from, transform$undo(levels$to), transform$undo(levels$from + levels$gradual) - from)
  movements
}

three_digits <- function(x) vapply(signif(x, 3), format_numbers, "")

signed <- function(x) paste0(ifelse(x > 0, "+", ""), three_digits(x))

counted <- function(count, noun) {
  sprintf("%s %s%s", with_commas(count), noun, if (count == 1) "" else "s")
}

change_lines <- function(model, changes, level, moves, episodes, most = 10) {
  if (nrow(changes) == 0) {
    kind <- if (nrow(episodes) > 0) "lasting " else if (moves) "abrupt " else ""
    advice <- "change_probs() shows any weaker or vaguer breaks."
    return(sprintf("No %schange to report. %s", kind, advice))
  }
  shown <- utils::head(changes, most)
  at <- function(index) format_times(model, model$time[index])
  c(
    paste0(counted(nrow(changes), "change"), ":"),
    sprintf(
      "  between %s and %s: %s, %s", at(shown$index), at(shown$index + 1),
      change_phrases(shown, size_table(model, shown)$ratio),
      ifelse(shown$index %in% model$breaks, "given", sprintf(
        "probability %.2f (%g%%: after %s to %s)", shown$prob, 100 * level, at(shown$lower),
        at(shown$upper)
      ))
    ),
    if (nrow(changes) > most) "  ... and more: see change_points()"
  )
}

change_phrases <- function(changes, ratios) {
  percent <- ifelse(is.na(ratios), "", sprintf(" (%s%%)", signed(round(100 * (ratios - 1), 1))))
  size <- paste0("size ", signed(changes$size), percent)
  noise <- sprintf(
    "noise sd from %s to %s", three_digits(changes$noise_before), three_digits(changes$noise_after)
  )
  is_inflated <- pmax(changes$zeros_before, changes$zeros_after) > 0
  ratio <- replace(changes$noise_after / changes$noise_before, is_inflated, 1)
  phrases <- cbind(
    ifelse(ratio > 1.5 | ratio < 1 / 1.5, paste0(size, ", ", noise), size),
    sprintf("slope %s a step, %s", signed(changes$slope_change), size),
    noise,
    sprintf("seasonal pattern, impact %s, %s", three_digits(changes$impact), size),
    sprintf("effect of covariates, impact %s, %s", three_digits(changes$impact), size),
    size
  )
  paste0(phrases[cbind(seq_along(size), changes$kind + 1)], zero_phrases(changes))
}

# Where many zeros are structural: whether the other counts became rarer, or smaller, or both.
zero_phrases <- function(changes) {
  often <- log((1 - changes$zeros_after) / (1 - changes$zeros_before))
  large <- log(changes$count_ratio)
  matters <- function(part) abs(part) > pmax(abs(often), abs(large)) / 3
  words <- cbind(
    ifelse(matters(often), sprintf(
      "%s (on %.0f%% of steps, from %.0f%%)", ifelse(often < 0, "rarer", "more frequent"),
      100 * (1 - changes$zeros_after), 100 * (1 - changes$zeros_before)
    ), NA),
    ifelse(matters(large), ifelse(large < 0, "smaller", "larger"), NA)
  )
  text <- apply(words, 1, function(row) paste(stats::na.omit(row), collapse = " and "))
  is_told <- pmax(changes$zeros_before, changes$zeros_after) > 0.2 & changes$kind %in% c(0, 5)
  # Counts that stop, or start, did neither.
  ifelse(is_told & nzchar(text) & abs(large) < 4, paste(", as counts became", text), "")
}

outlier_lines <- function(model, found, most = 5) {
  if (nrow(found) == 0) return(NULL)
  shown <- utils::head(found, most)
  c(
    paste0(counted(nrow(found), "outlier"), ":"),
    sprintf(
      "  at %s: %s where %s was expected, probability %.2f",
      format_times(model, model$time[shown$index]), three_digits(shown$observed),
      three_digits(shown$expected), shown$prob
    ),
    if (nrow(found) > most) "  ... and more: see outliers()"
  )
}

movement_lines <- function(model, movements, changes) {
  kinds <- c("level", column_kinds(model$design))[movements$column + 2]
  lines <- vapply(which(kinds != "season"), function(i) {
    movement_line(model, movements[i, ], changes)
  }, "")
  strwrap(c(lines, if ("season" %in% kinds) "The seasonal pattern changes gradually."), exdent = 2)
}

movement_line <- function(model, movement, changes) {
  is_level <- movement$column < 0
  is_rate <- is_level && model$family == "binomial"
  subject <- if (is_level) {
    if (is_rate) "The rate" else "The level"
  } else {
    sprintf("The coefficient of `%s`", model$design$columns[movement$column + 1])
  }
  # Enough digits to show the movement, however far from 0 it happens.
  digits <- 2 + max(0, ceiling(log10(abs(movement$to / movement$gradual))))
  about <- function(x, digits) {
    paste0(format(signif(x * if (is_rate) 100 else 1, digits), digits = 15), if (is_rate) "%")
  }
  span <- format_times(model, model$time[c(movement$start, movement$end)])
  values <- sprintf(
    "from about %s to about %s", about(movement$from, digits), about(movement$to, digits)
  )
  sprintf(
    "%s %s%s gradually between %s and %s, %s.", subject, if (nrow(changes) > 0) "also " else "",
    if (movement$gradual > 0) "rises" else "falls", span[1], span[2],
    if (movement$changes > 0) {
      sprintf(
        "by about %s; with the changes it goes %s", about(abs(movement$gradual), 2), values
      )
    } else {
      values
    }
  )
}
