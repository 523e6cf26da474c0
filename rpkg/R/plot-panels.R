# Blue and vermilion stay distinct under colour blindness and in grey.
colours <- list(
  mean = "#08519C", band = "#C6DBEF", change = "#D55E00", interval = "#FBE3D0",
  whole = "#9ECAE1", outlier = "#CC79A7", marker = "grey45", holiday = "#009E73",
  episode = "#FAF3B8", rollout = "grey92", data = "grey25",
  fan = c("#DEEBF7", "#B7D4EA", "#82B7DB")
)

# Returns the graphical parameters to restore.
stack_panels <- function(heights, titled, columns = 1) {
  old <- graphics::par(c("mfrow", "mar", "oma", "cex"))
  graphics::layout(matrix(seq_len(length(heights) * columns), ncol = columns), heights = heights)
  graphics::par(
    mar = c(0.6, 5, 0.6, 1), oma = c(3, 0, if (titled) 2 else 0.3, 0),
    cex = if (length(heights) > 3) 0.8 / sqrt(columns) else 1
  )
  old
}

# Opens an empty panel. The user's `given` parameters win over ours; only the
# `last` panel of a stack labels its x axis.
open_panel <- function(x, ylim, given, xlab = "", ylab = "", last = TRUE,
                       alone = FALSE, ...) {
  arguments <- utils::modifyList(
    list(
      xlab = xlab, ylab = ylab, ylim = ylim, bty = "l", las = 1, mgp = c(3, 0.7, 0),
      cex.axis = 0.9, ...
    ),
    given
  )
  labels <- arguments[c("xlab", "ylab")]
  arguments[c("xlab", "ylab")] <- ""
  if (!alone) arguments$main <- NULL
  has_own_axis <- !last || (is_dated(x) && is.null(given$xaxt))
  if (has_own_axis) arguments$xaxt <- "n"
  if (is.integer(x) || !is.object(x)) x <- as.numeric(x)
  do.call(graphics::plot, c(list(range(x), ylim, type = "n"), arguments))
  if (has_own_axis) draw_time_axis(x, last)
  size <- graphics::par("cex")
  width <- max(nchar(format(graphics::axTicks(2))))
  line <- min(graphics::par("mar")[2] - 1.1, max(3, 1.2 + width / 2))
  graphics::mtext(labels$ylab, side = 2, line = line + 0.1, cex = size)
  if (last) graphics::mtext(labels$xlab, side = 1, line = 2.3, cex = size)
}

# R's own axis for dates may have a single tick, and no year.
draw_time_axis <- function(x, labelled) {
  if (!is_dated(x)) return(graphics::Axis(x, side = 1, labels = FALSE))
  at <- time_ticks(x, graphics::par("usr")[1:2])
  graphics::axis(1, at, if (labelled) names(at) else FALSE, cex.axis = 0.9, mgp = c(3, 0.7, 0))
}

# Numbers as times of the same class and zone.
on_scale_of <- function(times, numbers) `attributes<-`(numbers, attributes(unname(times[1])))

# Numbers within the `shown` range of times like these, named by their labels.
time_ticks <- function(x, shown) {
  if (!is_dated(x)) return(stats::setNames(nm = pretty(shown)))
  at <- pretty(on_scale_of(x, shown))
  days <- min(diff(as.numeric(at))) / if (inherits(x, "Date")) 1 else day_seconds
  form <- c("%d %b %Y %H:%M", "%d %b %Y", "%b %Y", "%Y")[findInterval(days, c(0.9, 27, 360)) + 1]
  stats::setNames(as.numeric(at), if (days < 1 / 1440) attr(at, "labels") else format(at, form))
}

add_title <- function(given) {
  if (!is.null(given$main)) graphics::title(given$main, outer = TRUE)
}

draw_band <- function(time, lower, upper, colour = colours$band) {
  time <- as.numeric(time)
  known <- !is.na(lower + upper)
  for (run in split(which(known), cumsum(!known)[known])) {
    graphics::polygon(
      c(time[run], rev(time[run])), c(lower[run], rev(upper[run])),
      col = colour, border = colour, lwd = if (length(run) == 1) 8 else 0.5
    )
  }
}

draw_points <- function(time, y, shape = 16) {
  crowded <- length(y) > 400
  graphics::points(
    time, y, pch = shape, cex = if (length(y) > 5000) 0.2 else if (length(y) > 1500) 0.4 else 0.6,
    col = if (crowded) "grey55" else colours$data
  )
}

draw_line <- function(x, y, colour) {
  graphics::lines(x, y, type = if (length(x) > 1) "l" else "p", pch = 16, col = colour, lwd = 2)
}

mark_episodes <- function(spans, colour = colours$episode) {
  if (NROW(spans) == 0) return(invisible())
  height <- graphics::grconvertY(0:1, "npc")
  graphics::rect(spans$start, height[1], spans$end, height[2], col = colour, border = NA)
}

mark_holidays <- function(times) {
  graphics::rug(as.numeric(times), col = colours$holiday, lwd = 1.5, quiet = TRUE)
}

mark_outliers <- function(outliers) {
  graphics::points(
    outliers$time, outliers$observed, pch = 4, col = colours$outlier,
    cex = if (nrow(outliers) > 100) 0.5 else 1.3, lwd = if (nrow(outliers) > 100) 1 else 2
  )
}

# A band can be huge across a long gap; it may widen the axis only so far.
plot_range <- function(values, band) {
  core <- range(values, finite = TRUE)
  reach <- if (diff(core) > 0) diff(core) / 2 else max(1, abs(core) / 10)
  range(core, pmax(pmin(band, core[2] + reach), core[1] - reach), finite = TRUE)
}
