#' @rdname dglmppm_online
#' @export
plot.dglmppm_trace <- function(x, threshold = 0.9, ...) {
  labels <- attr(x, "labels")
  if (is.null(labels) || !all(c("time", "observed", "recent_change") %in% names(x))) {
    abort("`x` must be the `trace` of a state, with all its columns.")
  }
  given <- list(...)
  trace <- x
  load_time_class(x$time)
  x$time <- attr(x, "times")$at[match(x$time, attr(x, "times")$time)]
  alarms <- x$recent_change > check_number(threshold, 0, 1)
  old <- stack_panels(c(2, 1), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  limits <- plot_range(c(x$observed, x$mean), c(x$lower, x$upper))
  open_panel(x$time, limits, given, ylab = labels$y, last = FALSE)
  draw_band(x$time, x$lower, x$upper)
  draw_points(x$time, x$observed)
  graphics::lines(x$time, x$mean, col = colours$mean, lwd = 2)
  mark_outliers(x[which(x$outlier_prob > 0.5), ])
  given[c("ylim", "ylab", "log")] <- NULL
  open_panel(x$time, c(0, 1), given, labels$x, sprintf("P(change in last %d)", attr(x, "k")))
  graphics::abline(h = threshold, lty = 2, col = colours$marker)
  graphics::lines(x$time, x$recent_change, col = colours$change)
  graphics::points(x$time[alarms], x$recent_change[alarms], pch = 16, col = colours$change)
  add_title(given)
  invisible(trace)
}
