# A coefficient changes if its mean ranges over more than so many of its typical sds.
changing_sds <- 1

# Whether each coefficient does, by a state summary.
is_changing <- function(summary) {
  paths <- summary$coefficients
  apply(paths$mean, 2, function(x) diff(range(x))) >
    changing_sds * apply(paths$sd, 2, stats::median) + 1e-8 * abs(paths$mean[1, ])
}

# The columns that a regression table shows: none for a level and seasons alone.
regression_columns <- function(design) {
  kinds <- column_kinds(design)
  if (all(kinds %in% c("level", "season"))) integer() else which(kinds != "season")
}

# A row for each of these columns. One that changes has the `time` that its figure is for: the step
# `index`, or with `by_block` the middle of each stretch between the reported changes.
coefficient_table <- function(fit, level, columns, index = NULL, by_block = FALSE) {
  model <- fit$model
  n <- length(model$time)
  summary <- state_summary(fit, coefficient_level = level)
  changing <- is_changing(summary)
  index <- check_whole(index %||% n, 1, n, "index")
  shown <- if (by_block) block_steps(fit) else index
  steps <- lapply(columns, function(column) if (changing[column]) shown else index)
  column <- rep(columns, lengths(steps))
  steps <- as.integer(unlist(steps))
  cells <- cbind(which(ends_step(model$series))[steps], column)
  time <- step_times(model, steps)
  time[!changing[column]] <- NA
  data.frame(
    term = model$design$columns[column], lapply(summary$coefficients, `[`, cells), time = time
  )
}

# Without a change, the two ends show the gradual movement.
block_steps <- function(fit) {
  ends <- c(0, change_points(fit)$index, length(fit$model$time))
  if (length(ends) == 2) c(1, ends[2]) else ceiling((ends[-1] + ends[-length(ends)]) / 2)
}

exponentiated <- function(table) {
  table[c("mean", "lower", "upper")] <- exp(table[c("mean", "lower", "upper")])
  table
}

print_coefficients <- function(table, level, exponentiate) {
  if (NROW(table) == 0) return(invisible())
  cat(sprintf(
    "Coefficients%s, with %g%% central intervals%s:\n",
    if (exponentiate) ", exponentiated but for their sd" else "", 100 * level,
    if (all(is.na(table$time))) "" else "; one that changes is given at several times"
  ))
  at <- ifelse(is.na(table$time), "", paste(" at", format(table$time)))
  print_numbers(`rownames<-`(table[c("mean", "sd", "lower", "upper")], paste0(table$term, at)))
  cat("\n")
}
