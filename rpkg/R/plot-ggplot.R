#' @rawNamespace S3method(ggplot2::autoplot, dglmppm, autoplot_fit)
autoplot_fit <- function(object, type = c("fit", "components"), level = 0.95, ...,
                         scale = c("model", "original")) {
  check_dots_empty(...)
  fit <- open_fit(object)
  if (check_choice(type) == "components") return(autoplot_components(fit, check_level(level)))
  shown <- plot_data(fit, check_level(level), transform_to_undo(fit$model, check_choice(scale)))
  panels <- c(shown$labels$y, "P(break)")
  probs <- in_panel(cbind(shown$probs, zero = 0), panels, 2)
  plot <- ggplot2::ggplot(in_panel(shown$band, panels, 1), mapping(x = "time")) +
    ggplot2::geom_ribbon(
      mapping(ymin = "lower", ymax = "upper"), fill = colours$band, na.rm = TRUE
    ) +
    ggplot2::geom_vline(
      mapping(xintercept = "time"), shown$changes,
      linetype = 2, colour = colours$marker
    ) +
    ggplot2::geom_point(
      mapping(y = "y", shape = "shape"), size = 0.9, colour = colours$data, na.rm = TRUE
    ) +
    ggplot2::scale_shape_identity() +
    ggplot2::geom_line(mapping(y = "mean"), colour = colours$mean, na.rm = TRUE) +
    ggplot2::geom_linerange(
      mapping(ymin = "zero", ymax = "prob"), probs, colour = colours$change
    ) +
    ggplot2::geom_point(
      mapping(y = "observed"), in_panel(shown$outliers, panels, 1),
      shape = 4, size = 2.5, stroke = 1, colour = colours$outlier
    )
  if (nrow(shown$episodes) > 0) {
    beneath <- ggplot2::geom_rect(
      mapping(xmin = "start", xmax = "end"), in_panel(shown$episodes, panels, 1),
      ymin = -Inf, ymax = Inf, fill = colours$episode, inherit.aes = FALSE
    )
    plot$layers <- c(beneath, plot$layers)
  }
  if (length(shown$holidays) > 0) {
    holidays <- in_panel(data.frame(time = shown$holidays), panels, 1)
    plot <- plot + ggplot2::geom_rug(data = holidays, colour = colours$holiday)
  }
  stack_facets(plot, shown$labels$x) + dated_scale(shown$band$time)
}

# ggplot2's own labels leave out the year of a short series.
dated_scale <- function(time) {
  if (!is_dated(time)) return(NULL)
  ticks <- time_ticks(time, range(as.numeric(time)))
  scale <- if (inherits(time, "Date")) ggplot2::scale_x_date else ggplot2::scale_x_datetime
  at <- on_scale_of(time, unname(ticks))
  scale(breaks = at, labels = names(ticks), guide = ggplot2::guide_axis(check.overlap = TRUE))
}

in_panel <- function(data, panels, i) {
  cbind(data, panel = factor(rep(panels[i], nrow(data)), panels))
}

mapping <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))

stack_facets <- function(plot, xlab) {
  plot +
    ggplot2::facet_grid(panel ~ ., scales = "free_y", switch = "y") +
    ggplot2::labs(x = xlab, y = NULL) +
    ggplot2::theme_minimal() +
    ggplot2::theme(strip.placement = "outside")
}
