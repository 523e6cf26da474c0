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
  changed <- x$recent_change > check_number(threshold, 0, 1)
  old <- stack_panels(c(2, 1), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  limits <- plot_range(c(x$observed, x$mean), c(x$lower, x$upper, x$threshold, x$lower_threshold))
  open_panel(x$time, limits + c(0, 0.1 * diff(limits)), given, ylab = labels$y, last = FALSE)
  draw_band(x$time, x$lower, x$upper)
  draw_points(x$time, x$observed)
  graphics::lines(x$time, x$mean, col = colours$mean, lwd = 2)
  mark_outliers(x[which(x$outlier_prob > 0.5), ])
  if (!is.null(x$alarm)) mark_alarms(x)
  given[c("ylim", "ylab", "log")] <- NULL
  open_panel(x$time, c(0, 1), given, labels$x, sprintf("P(change in last %d)", attr(x, "k")))
  graphics::abline(h = threshold, lty = 2, col = colours$marker)
  graphics::lines(x$time, x$recent_change, col = colours$change)
  graphics::points(x$time[changed], x$recent_change[changed], pch = 16, col = colours$change)
  add_title(given)
  invisible(trace)
}

mark_alarms <- function(trace) {
  for (threshold in trace[names(trace) %in% c("threshold", "lower_threshold")]) {
    graphics::lines(trace$time, threshold, col = colours$change, lty = 2)
  }
  raised <- trace[trace$alarm, ]
  graphics::points(raised$time, raised$observed, pch = 17, col = colours$change)
  graphics::legend(
    "topright", c("level", "threshold", "alarm"), lty = c(1, 2, NA), pch = c(NA, NA, 17),
    lwd = c(2, 1, NA), col = c(colours$mean, colours$change, colours$change), bty = "n",
    horiz = TRUE, cex = 0.9
  )
}
