model_heading <- function(model) {
  sprintf(
    "%s DGLM-PPM: %s", families[[model$family]]$label, deparse1(model$formula)
  )
}

# Monthly and quarterly `ts` times read better by name than as 1983.083.
format_times <- function(model, times = model$time) {
  period <- natural_period(model$axis) %||% 0
  is_ts <- is.numeric(times) && !is.object(times) && period %in% c(4, 12)
  if (!is_ts || model$axis$origin < 1000) {
    if (is.object(times)) return(format(times))
    return(format(times, digits = 10, trim = TRUE, scientific = FALSE))
  }
  count <- round(times * period)
  names <- if (period == 12) month.abb else paste0("Q", 1:4)
  paste(names[count %% period + 1], count %/% period)
}

axis_labels <- function(model, proportion = model$family == "binomial") {
  response <- model$formula[[2]]
  if (is_call_to(response, "cbind")) response <- response[[2]]
  name <- deparse1(response, backtick = FALSE)
  list(
    x = if (is.name(model$time_expression)) {
      as.character(model$time_expression)
    } else {
      "time"
    },
    y = if (proportion) paste(name, "(proportion)") else name
  )
}
