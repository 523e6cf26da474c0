# More series have no room for their data, and more than twice as many none for all their names.
most_drawn <- 30

# What a plot needs of one series, with times that can be drawn.
series_marks <- function(fit, changes) {
  model <- fit$model
  list(
    span = model$time[c(1, length(model$time))], xlab = axis_labels(model)$x,
    changes = on_axis(model, changes)[c("time", "lower_time", "upper_time", "prob", "size")],
    episodes = episode_spans(model, fit_report(fit)$episodes)
  )
}

# What the plot of many series shows, for base graphics and ggplot2 alike. Row 1 is at the bottom.
many_plot_data <- function(many) {
  marks <- many$marks %||%
    for_each_fit(many, "`plot()` here", function(fit, i) series_marks(fit, change_points(fit)))
  parts <- shared_marks(many)
  shown <- rev(series_order(which(lengths(marks) > 0), parts))
  stack <- function(read) {
    do.call(rbind, Map(function(i, row) {
      table <- read(i)
      cbind(table, row = rep(row, nrow(table)))
    }, shown, seq_along(shown)))
  }
  changes <- stack(function(i) with_shared_marks(marks[[i]]$changes, parts[parts$series == i, ]))
  changes$shape <- ifelse(changes$size > 0, 24, 25)
  changes$colour <- grDevices::rgb(
    t(grDevices::col2rgb(ifelse(changes$size > 0, colours$change, colours$mean))),
    alpha = 255 * changes$prob, maxColorValue = 255
  )
  changes$fill <- ifelse(changes$is_shared | is.null(many$shared), changes$colour, NA)
  named <- unique(round(seq(1, length(shown), length.out = min(length(shown), 2 * most_drawn))))
  list(
    lines = stack(function(i) row_line(marks[[i]], many$fits[[i]], length(shown))),
    changes = changes, episodes = stack(function(i) marks[[i]]$episodes),
    shared = shared_bands(many$shared), rows = length(shown), xlab = marks[[shown[1]]]$xlab,
    names = data.frame(row = named, name = key_labels(series_keys(many))[shown[named]])
  )
}

# A row for each series that is at least as likely as not to take part in a shared change.
shared_marks <- function(many) {
  shared <- many$shared
  if (is.null(shared)) return(data.frame(series = integer(), change = integer()))
  table <- shared$series
  keys <- series_keys(many)
  change <- match(own_column(table, "index"), shared$changes$index)
  parts <- data.frame(
    series = match(series_identities(table[names(keys)]), series_identities(keys)), change,
    time = shared$time[shared$changes$index[change]],
    size = ifelse(own_column(table, "direction") == "up", 1, -1),
    prob = own_column(table, "prob") * shared$changes$prob[change]
  )
  parts[own_column(table, "prob") >= 0.5, ]
}

series_order <- function(series, parts) {
  signs <- lapply(unique(parts$change), function(change) {
    own <- parts[parts$change == change, ]
    match(sign(own$size)[match(series, own$series)], c(1, -1, NA))
  })
  series[do.call(order, c(signs, list(series)))]
}

# A series' own report repeats its part in a shared change.
with_shared_marks <- function(own, parts) {
  repeats <- vapply(seq_len(nrow(own)), function(i) {
    any(parts$time >= own$lower_time[i] & parts$time <= own$upper_time[i])
  }, NA)
  columns <- c("time", "prob", "size")
  marks <- rbind(own[!repeats, columns], if (nrow(parts) > 0) parts[columns])
  cbind(marks, is_shared = seq_len(nrow(marks)) > sum(!repeats))
}

# The data, scaled to the height of a row, or else a flat line over their span.
row_line <- function(marks, fit, rows) {
  if (is.null(fit) || rows > most_drawn) return(data.frame(time = marks$span, height = 0))
  y <- step_means(fit$model$series, observed_mean(fit$model$series))
  limits <- range(y, na.rm = TRUE)
  height <- 0.9 * (y - mean(limits)) / if (diff(limits) > 0) diff(limits) else 1
  data.frame(time = fit$model$time, height)
}

shared_bands <- function(shared) {
  if (is.null(shared)) return(NULL)
  changes <- shared$changes
  spans <- episode_spans(shared, list(first = changes$lower, last = changes$upper))
  cbind(spans, label = sprintf("%.2f", changes$prob), time = shared$time[changes$index])
}

#' @rdname dglmppm_many-methods
#' @export
plot.dglmppm_many <- function(x, ...) {
  shown <- many_plot_data(open_many(x))
  names <- strtrim(shown$names$name, 24)
  size <- min(0.9, 0.8 * graphics::par("pin")[2] / graphics::par("csi") / length(names))
  width <- max(graphics::strwidth(names, "inches", size)) / graphics::par("csi")
  given <- list(...)
  old <- graphics::par(mar = c(3.6, width + 1.5, if (is.null(given$main)) 2.6 else 5.5, 1))
  on.exit(graphics::par(old))
  open_panel(
    shown$lines$time, c(0.4, shown$rows + 0.6), given, shown$xlab, alone = TRUE, yaxt = "n",
    yaxs = "i"
  )
  graphics::mtext(names, 2, 0.5, at = shown$names$row, las = 1, cex = size)
  draw_shared_bands(shown$shared, shown$rows)
  spans <- shown$episodes
  graphics::rect(
    spans$start, spans$row - 0.45, spans$end, spans$row + 0.45, col = colours$episode, border = NA
  )
  for (line in split(shown$lines, shown$lines$row)) {
    graphics::lines(line$time, line$row + line$height, col = line_colour(shown$rows))
  }
  changes <- shown$changes
  graphics::points(
    changes$time, changes$row, pch = changes$shape, col = changes$colour, bg = changes$fill,
    cex = mark_size(shown$rows)
  )
  draw_marks_legend(!is.null(shown$shared))
  invisible(x)
}

line_colour <- function(rows) if (rows > most_drawn) "grey90" else "grey55"

mark_size <- function(rows) max(0.5, min(1.5, 35 / rows))

draw_shared_bands <- function(bands, rows) {
  if (NROW(bands) == 0) return(invisible())
  graphics::rect(bands$start, 0, bands$end, rows + 1, col = colours$interval, border = NA)
  graphics::axis(3, as.numeric(bands$time), bands$label, tick = FALSE, line = -0.9, cex.axis = 0.8)
}

draw_marks_legend <- function(is_joint) {
  shown <- if (is_joint) 1:3 else 1:2
  inks <- c(colours$change, colours$mean, colours$marker)
  top <- graphics::grconvertY(1, "npc", "inches") + 0.9 * graphics::par("csi")
  graphics::legend(
    graphics::grconvertX(1, "npc"), graphics::grconvertY(top, "inches"),
    c("rise", "fall", "not shared")[shown], pch = c(24, 25, 24)[shown], col = inks[shown],
    pt.bg = c(inks[1:2], NA)[shown], horiz = TRUE, bty = "n", xpd = NA, xjust = 1, yjust = 0,
    cex = 0.85
  )
}

#' @rawNamespace S3method(ggplot2::autoplot, dglmppm_many, autoplot_many)
autoplot_many <- function(object, ...) {
  check_dots_empty(...)
  shown <- many_plot_data(open_many(object))
  lines <- cbind(shown$lines, y = shown$lines$row + shown$lines$height)
  spans <- cbind(shown$episodes, low = shown$episodes$row - 0.45, high = shown$episodes$row + 0.45)
  plot <- ggplot2::ggplot()
  if (NROW(shown$shared) > 0) {
    plot <- plot +
      ggplot2::geom_rect(
        mapping(xmin = "start", xmax = "end"), shown$shared, ymin = -Inf, ymax = Inf,
        fill = colours$interval
      ) +
      ggplot2::geom_text(
        mapping(x = "time", label = "label"), shown$shared, y = Inf, vjust = 1.2, size = 3,
        check_overlap = TRUE
      )
  }
  plot +
    ggplot2::geom_rect(
      mapping(xmin = "start", xmax = "end", ymin = "low", ymax = "high"), spans,
      fill = colours$episode
    ) +
    ggplot2::geom_line(
      mapping(x = "time", y = "y", group = "row"), lines, colour = line_colour(shown$rows),
      na.rm = TRUE
    ) +
    ggplot2::geom_point(
      mapping(x = "time", y = "row"), shown$changes, shape = shown$changes$shape,
      colour = shown$changes$colour, fill = shown$changes$fill, size = 2 * mark_size(shown$rows)
    ) +
    ggplot2::scale_y_continuous(
      breaks = shown$names$row, labels = shown$names$name, minor_breaks = NULL,
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    dated_scale(lines$time) +
    ggplot2::labs(x = shown$xlab, y = NULL) +
    ggplot2::theme_minimal() +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
}
