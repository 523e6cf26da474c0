#' @rdname predict.dglmppm
#' @export
plot.dglmppm_forecast <- function(x, history = max(50, 5 * nrow(x)), ...) {
  if (is.null(attr(x, "fan"))) {
    abort("`x` must be a whole forecast from predict(), with all its columns.")
  }
  past <- utils::tail(attr(x, "past"), check_whole(history, 0))
  load_time_class(x$time)
  given <- x
  fan <- attr(x, "fan")
  fan <- fan[if (anyDuplicated(fan$time) > 0) rownames(x) else match(x$time, fan$time), ]
  if (anyDuplicated(x$time) > 0) {
    abort("The forecast has several rows at one time; plot one of each, as in plot(x[rows, ]).")
  }
  x$time <- fan$at %||% x$time
  fan <- fan[order(x$time), ]
  x <- x[order(x$time), ]
  labels <- attr(x, "labels")
  limits <- range(past$y, x$lower, x$upper, na.rm = TRUE)
  open_panel(
    c(past$time, x$time), limits + c(0, 0.1 * diff(limits)), list(...),
    labels$x, labels$y, alone = TRUE
  )
  levels <- c(attr(x, "level"), 0.8, 0.5)
  bands <- list(x[c("lower", "upper")], fan[c("p10", "p90")], fan[c("p25", "p75")])
  shown <- which(c(TRUE, levels[-1] < levels[1]))
  for (i in shown) {
    draw_band(x$time, bands[[i]][[1]], bands[[i]][[2]], colours$fan[i])
  }
  graphics::lines(past$time, past$y, col = "grey75")
  draw_points(past$time, past$y)
  draw_line(x$time, x$median, colours$mean)
  mark_holidays(attr(given, "holidays"))
  graphics::legend(
    "topright", sprintf("%g%%", 100 * levels[shown]), fill = colours$fan[shown],
    border = NA, bty = "n", horiz = TRUE, cex = 0.9
  )
  invisible(given)
}
