plot_checks <- function(fit, level, given) {
  model <- fit$model
  residuals <- quantile_residuals(fit)
  old <- stack_panels(c(1, 1), titled = !is.null(given$main))
  on.exit(graphics::par(old))
  graphics::layout(rbind(1, 2:3))
  graphics::par(mar = c(4, 5, 0.6, 1), oma = replace(graphics::par("oma"), 1, 0), cex = 1)
  reach <- stats::qnorm((1 + level) / 2)
  limits <- range(residuals, -3, 3, na.rm = TRUE)
  time <- model$time[row_steps(model$series)]
  open_panel(time, limits, given, axis_labels(model)$x, "quantile residual")
  draw_band(range(time), rep(-reach, 2), rep(reach, 2), colours$fan[1])
  graphics::abline(h = 0, col = colours$marker, lty = 3)
  draw_points(time, residuals)
  draw_quantiles(sort(residuals), level, limits)
  draw_autocorrelation(step_means(model$series["tied"], residuals), reach, cycle_steps(model))
  add_title(given)
}

draw_quantiles <- function(sorted, level, limits) {
  n <- length(sorted)
  normal <- stats::qnorm(stats::ppoints(n))
  limit <- function(p) stats::qnorm(stats::qbeta(p, seq_len(n), n:1))
  open_panel(normal, limits, list(), "normal quantile", "sorted residual")
  draw_band(normal, limit((1 - level) / 2), limit((1 + level) / 2), colours$fan[1])
  graphics::abline(0, 1, col = colours$marker, lty = 3)
  draw_points(normal, sorted)
}

draw_autocorrelation <- function(residuals, reach, cycle) {
  lags <- seq_len(min(length(residuals) - 1, max(20, min(200, cycle + 2))))
  values <- stats::acf(residuals, max(lags), plot = FALSE, na.action = stats::na.pass)$acf[-1]
  bound <- reach / sqrt(sum(!is.na(residuals)))
  limits <- range(values, -1.5 * bound, 1.5 * bound, na.rm = TRUE)
  open_panel(c(0, lags), limits, list(), "lag", "autocorrelation")
  draw_band(c(0, max(lags)), rep(-bound, 2), rep(bound, 2), colours$fan[1])
  graphics::abline(h = 0, col = colours$marker)
  graphics::lines(lags, values, type = "h", col = colours$mean, lwd = 2, lend = "butt")
}
