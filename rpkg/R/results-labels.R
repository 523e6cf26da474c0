model_heading <- function(model) {
  sprintf(
    "%s DGLM-PPM: %s", families[[model$family]]$label, deparse1(model$formula)
  )
}

format_times <- function(model, times = model$time) label_times(model$axis, times)

# The times of these steps, for a column of results.
step_times <- function(model, index = seq_along(model$time)) {
  given_times(model$axis, model$time[index])
}

axis_labels <- function(model, proportion = model$family == "binomial") {
  response <- without_surv(model$formula[[2]])
  if (is_call_to(response, "cbind")) response <- response[[2]]
  name <- deparse1(response, backtick = FALSE)
  list(
    x = if (is.name(model$time_expression)) as.character(model$time_expression) else "time",
    y = if (proportion) paste(name, "(proportion)") else name
  )
}
