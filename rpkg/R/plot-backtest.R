#' @rdname backtest
#' @export
plot.dglmppm_backtest <- function(x, ...) {
  given <- list(...)
  labels <- attr(x, "labels")
  at <- attr(x, "at")
  past <- attr(x, "past")
  past <- past[seq_len(nrow(past)) > match(at$origin[1], past$time) - 2 * nrow(x$horizons), ]
  rows <- cbind(x$forecasts, at = at$time, from = as.numeric(at$origin))
  old <- stack_panels(c(1.6, 1), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  graphics::par(mar = c(4, 5, 0.6, 1), oma = graphics::par("oma") * c(0, 1, 1, 1))
  limits <- plot_range(c(past$y, rows$median), c(rows$lower, rows$upper))
  open_panel(past$time, limits, given, labels$x, labels$y)
  paths <- lapply(split(rows, rows$from), function(path) path[!duplicated(path$at), ])
  for (path in paths) draw_band(path$at, path$lower, path$upper)
  draw_points(past$time, past$y)
  for (path in paths) draw_line(path$at, path$median, colours$mean)
  graphics::abline(v = unique(rows$from), lty = 3, col = colours$marker)
  plot_errors(x$horizons, attr(x, "level"))
  add_title(given)
  invisible(x)
}

plot_errors <- function(horizons, level) {
  top <- 1.35 * max(horizons$mae, horizons$naive_mae, na.rm = TRUE)
  open_panel(horizons$horizon, c(0, top), list(), "steps ahead", "mean absolute error")
  draw_line(horizons$horizon, horizons$naive_mae, colours$change)
  draw_line(horizons$horizon, horizons$mae, colours$mean)
  covered <- stats::weighted.mean(horizons$coverage, horizons$n, na.rm = TRUE)
  graphics::legend(
    "topleft", c(sprintf("model (%g%% bands cover %.0f%%)", 100 * level, 100 * covered), "naive"),
    col = c(colours$mean, colours$change), lwd = 2, bty = "n", horiz = TRUE, cex = 0.9
  )
}
