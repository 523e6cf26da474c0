#' @rdname dglmppm_effect
#' @export
confint.dglmppm_effect <- function(object, parm, level = object$level, ...) {
  check_dots_empty(...)
  table <- tidy_effect(object, level)
  limit_matrix(table$term, table$conf.low, table$conf.high, level, if (!missing(parm)) parm)
}

#' @rdname dglmppm_effect
#' @export
summary.dglmppm_effect <- function(object, level = object$level, ...) {
  check_dots_empty(...)
  effect <- open_effect(object)
  effect$level <- check_level(level)
  observed <- stats::na.omit(effect_values(effect)$observed)
  draws <- effect_draws(effect)
  rows <- rbind(
    observed = c(sum(observed), NA, NA),
    expected = central_values(sum(observed) - draws$difference, level),
    difference = central_values(draws$difference, level)
  )
  rows <- rbind(rows, `rownames<-`(rows / length(observed), paste(rownames(rows), "a step")))
  if (has_ratio(effect)) rows <- rbind(rows, ratio = central_values(draws$ratio, level))
  structure(
    list(
      heading = effect_heading(effect), sentence = effect_sentence(effect), level = level,
      table = stats::setNames(as.data.frame(rows), c("estimate", "lower", "upper")),
      prob_fall = mean(draws$difference < 0), prob_rise = mean(draws$difference > 0),
      problem = convergence_problem(effect$fit)
    ),
    class = "summary.dglmppm_effect"
  )
}

#' @export
print.summary.dglmppm_effect <- function(x, ...) {
  cat(x$heading, "", sprintf("Medians, with %g%% central intervals:", 100 * x$level), sep = "\n")
  table <- x$table
  table[] <- lapply(table, function(x) ifelse(is.na(x), "", vapply(x, format_numbers, "")))
  print(table)
  cat("", strwrap(c(x$sentence, x$problem)), sep = "\n")
  invisible(x)
}
