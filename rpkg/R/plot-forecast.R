# What the plot of a forecast shows, for base graphics and ggplot2 alike: the `past`, the `future`,
# and its `bands` from the widest, named by their levels.
forecast_plot_data <- function(x, history) {
  if (is.null(attr(x, "fan"))) {
    abort("`x` must be a whole forecast from predict(), with all its columns.")
  }
  load_time_class(x$time)
  if (anyDuplicated(x$time) > 0) {
    abort("The forecast has several rows at one time; plot one of each, as in plot(x[rows, ]).")
  }
  fan <- attr(x, "fan")
  fan <- fan[if (anyDuplicated(fan$time) > 0) rownames(x) else match(x$time, fan$time), ]
  future <- cbind(data.frame(as.list(x)), fan[c("p10", "p90", "p25", "p75")])
  future$time <- fan$at %||% x$time
  future <- future[order(future$time), ]
  levels <- rev(attr(x, "levels"))
  columns <- lapply(levels, level_columns)
  if (length(levels) < 2) {
    levels <- c(attr(x, "level"), 0.8, 0.5)
    columns <- list(c("lower", "upper"), c("p10", "p90"), c("p25", "p75"))
  }
  shown <- c(TRUE, levels[-1] < levels[1])
  bands <- lapply(columns[shown], function(names) {
    stats::setNames(future[c("time", names)], c("time", "lower", "upper"))
  })
  shades <- grDevices::colorRampPalette(colours$fan)(max(3, length(levels)))
  list(
    past = utils::tail(attr(x, "past"), check_whole(history, 0)), future = future,
    bands = stats::setNames(bands, sprintf("%g%%", 100 * levels[shown])),
    fills = shades[which(shown)], labels = attr(x, "labels")
  )
}

#' @rdname predict.dglmppm
#' @export
plot.dglmppm_forecast <- function(x, history = max(50, 5 * nrow(x)), ...) {
  shown <- forecast_plot_data(x, history)
  past <- shown$past
  future <- shown$future
  limits <- range(past$y, future$lower, future$upper, na.rm = TRUE)
  open_panel(
    c(past$time, future$time), limits + c(0, 0.1 * diff(limits)), list(...),
    shown$labels$x, shown$labels$y, alone = TRUE
  )
  for (i in seq_along(shown$bands)) {
    draw_band(future$time, shown$bands[[i]]$lower, shown$bands[[i]]$upper, shown$fills[i])
  }
  graphics::lines(past$time, past$y, col = "grey75")
  draw_points(past$time, past$y)
  draw_line(future$time, future$median, colours$mean)
  mark_holidays(attr(x, "holidays"))
  graphics::legend(
    "topright", names(shown$bands), fill = shown$fills, border = NA, bty = "n", horiz = TRUE,
    cex = 0.9
  )
  invisible(x)
}

#' @rawNamespace S3method(ggplot2::autoplot, dglmppm_forecast, autoplot_forecast)
autoplot_forecast <- function(object, history = max(50, 5 * nrow(object)), ...) {
  check_dots_empty(...)
  shown <- forecast_plot_data(object, history)
  levels <- names(shown$bands)
  bands <- do.call(rbind, Map(in_panel, unname(shown$bands), list(levels), seq_along(levels)))
  # A ribbon of one step would have no width.
  fan <- if (nrow(object) > 1) {
    list(
      ggplot2::geom_ribbon(mapping(ymin = "lower", ymax = "upper", fill = "panel"), bands),
      ggplot2::geom_line(mapping(y = "median"), shown$future, colour = colours$mean),
      ggplot2::scale_fill_manual(NULL, values = shown$fills)
    )
  } else {
    ggplot2::geom_pointrange(
      mapping(y = "median", ymin = "lower", ymax = "upper"), shown$future, colour = colours$mean
    )
  }
  ggplot2::ggplot(shown$past, mapping(x = "time")) + fan +
    ggplot2::geom_line(mapping(y = "y"), colour = "grey75", na.rm = TRUE) +
    ggplot2::geom_point(mapping(y = "y"), size = 0.9, colour = colours$data, na.rm = TRUE) +
    dated_scale(c(shown$past$time, shown$future$time)) +
    ggplot2::labs(x = shown$labels$x, y = shown$labels$y) +
    ggplot2::theme_minimal()
}
