# A change must be this many times the level's scatter on either side of it.
least_contrast <- 2

# A wandering level makes small, sharp-looking steps by chance. So a change
# under this share of the fitted mean's sd needs this larger contrast, with the
# level's uncertainty counted as scatter.
minor_share <- 0.8
least_minor_contrast <- 7

# Steps in one direction this close together are one ramp.
longest_tread <- 4

join_ramps <- function(changes, path, fit) {
  count <- nrow(changes)
  jumps <- path$position[changes$upper + 1, , drop = FALSE] -
    path$position[changes$lower, , drop = FALSE]
  joined <- changes$lower[-1] - changes$upper[-count] <= longest_tread &
    rowSums(jumps[-1, , drop = FALSE] * jumps[-count, , drop = FALSE]) > 0
  if (!any(joined)) return(changes)
  as.data.frame(query_fit("changes", fit, list(
    lower = changes$lower[c(TRUE, !joined)], upper = changes$upper[c(!joined, TRUE)]
  ))$changes)
}

is_lasting <- function(changes, path, fit) {
  vapply(seq_len(nrow(changes)), function(i) {
    lower <- changes$lower[i]
    upper <- changes$upper[i]
    # Several breaks in a row may only lead back to where the level was.
    returns <- sum(fit$change_prob[lower:upper]) > 1.5 &&
      distance(path$position, lower, upper + 1)^2 <
        9 * sum(path$variance[c(lower, upper + 1)])
    changes$known[i] || !(returns || rests_on_one_row(changes, i, path, fit$model))
  }, NA)
}

# Whether a brief stretch beside change i looks like the other side once its
# most extreme observation is set aside.
rests_on_one_row <- function(changes, i, path, model) {
  sides <- adjoining_rows(changes, i, nrow(path$mean))
  anchors <- c(changes$lower[i], changes$upper[i] + 1)
  brief <- lengths(sides) <= max(10, 2 * model$prior$min_length)
  any(vapply(which(brief), function(side) {
    rows <- sides[[side]]
    other <- mean_under(path, model, anchors[3 - side], rows, rows)
    claimed <- mean_under(path, model, anchors[side], rows, rows) - other
    series <- list(y = model$series$y[rows], trials = model$series$trials[rows])
    support <- (observed_mean(series) - other) * claimed
    rest <- setdiff(which(!is.na(support)), which.max(support))
    sum(support[rest]) <= sum(claimed[rest]^2) / 3
  }, NA))
}

# Drops the weakest changes a few at a time, since each one dropped adds to the
# scatter against which its neighbours are judged.
drop_routine <- function(changes, path) {
  while (nrow(changes) > 0) {
    margin <- change_margin(changes, path)
    padded <- c(Inf, margin, Inf)
    inner <- seq_along(margin)
    weakest <- margin < 1 & margin < padded[inner] & margin <= padded[inner + 2]
    if (!any(weakest)) break
    changes <- changes[!weakest, ]
  }
  changes
}

# Each change's size over the least that would be reported.
change_margin <- function(changes, path) {
  position <- path$position
  n <- nrow(position)
  reach <- ceiling(path$horizon)
  inner <- seq_len(nrow(changes))
  # Rows inside an interval belong to neither side.
  firsts <- c(1, changes$upper + 1)
  lasts <- c(changes$lower, n)
  stretch <- findInterval(seq_len(n), firsts)
  settled <- seq_len(n) <= lasts[stretch]
  means <- span_means(position, firsts, lasts)
  deviations <- position - means[stretch, , drop = FALSE]
  terms <- settled * cbind(1, rowSums(deviations^2), deviations)
  widths <- pmin(pmax(lasts - firsts + 1, reach), 4 * reach)
  before <- span_sd(terms, pmax(1, changes$lower - widths[inner] + 1), changes$lower)
  after <- span_sd(terms, changes$upper + 1, pmin(n, changes$upper + widths[inner + 1]))
  # A geometric mean, so that one missed change does not sink its neighbours in turn.
  scatter <- sqrt(before * after)
  jump <- distance(position, changes$lower, changes$upper + 1)
  # The first and last stretch are cut short by the data, not by a change.
  share <- c(1, pmin(1, diff(changes$index) / path$horizon), 1)
  share <- pmin(share[inner], share[inner + 1])
  shift <- share * distance(means, inner, inner + 1)
  margin <- pmin(jump, shift) / (least_contrast * scatter)
  variance <- span_means(cbind(path$variance), firsts, lasts)
  doubt <- sqrt(scatter^2 + (variance[inner] + variance[inner + 1]) / 2)
  minor <- share * changes$impact < minor_share * path$spread
  margin[minor] <- pmin(margin, jump / (least_minor_contrast * doubt))[minor]
  replace(margin, changes$known, Inf)
}

# The sd over each span, from the columns: weight, squared length, coordinates.
span_sd <- function(terms, firsts, lasts) {
  moments <- span_means(terms, firsts, lasts)
  moments <- moments / moments[, 1]
  sqrt(pmax(moments[, 2] - rowSums(moments[, -(1:2), drop = FALSE]^2), 1e-300))
}

# Column means over the rows from each of `firsts` to each of `lasts`.
span_means <- function(x, firsts, lasts) {
  sums <- rbind(0, apply(x, 2, cumsum))
  (sums[lasts + 1, , drop = FALSE] - sums[firsts, , drop = FALSE]) /
    (lasts - firsts + 1)
}
