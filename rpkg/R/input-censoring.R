# A censored response has a `lower` and an `upper` limit, which are NA where it is exact. Its `y`
# is the finite limit, or their midpoint.

response_parts <- c("y", "trials", "weights", "lower", "upper")

read_censored <- function(values, name, family, weights) {
  if (!family %in% c("gaussian", "gamma")) {
    abort(
      "`%s` is censored, which only the Normal and Gamma families take, not the %s.",
      name, families[[family]]$label
    )
  }
  limits <- surv_limits(values, name)
  least <- if (family == "gamma") 0 else -Inf
  lower <- pmax(limits$lower, least)
  y <- ifelse(
    lower == least, limits$upper,
    ifelse(is.finite(limits$upper), (lower + limits$upper) / 2, lower)
  )
  # An interval that holds every value is a missing response.
  y[lower == least & limits$upper == Inf] <- NA
  response <- read_response(y, name, family, weights = weights)
  is_exact <- is.na(response$y) | lower == limits$upper
  c(response, lapply(list(lower = lower, upper = limits$upper), replace, is_exact, NA))
}

surv_limits <- function(values, name) {
  type <- attr(values, "type")
  if (!isTRUE(type %in% c("left", "right", "interval"))) {
    abort("`%s` must be left, right or interval censored, not of type %s.", name, describe(type))
  }
  values <- unclass(values)
  status <- values[, ncol(values)]
  # The codes of an interval: 0 is right censored, 1 exact, 2 left censored and 3 between limits.
  if (type == "left") status <- 2 - status
  list(
    lower = ifelse(status == 2, -Inf, values[, 1]),
    upper = ifelse(status == 0, Inf, ifelse(status == 3, values[, 2], values[, 1]))
  )
}

is_censored <- function(series) !is.na(series$y) & !is.na(series$lower %||% NA)

# The values of a floor and a ceiling that nobody declared, either of which may be absent. Such a
# limit holds many more rows than any other value does, and the series meets it again and again.
find_limits <- function(series, family) {
  y <- series$y[!is.na(series$y)]
  if (!family %in% c("gaussian", "gamma") || !is.null(series$lower)) return(NULL)
  ends <- c(floor = min(y), ceiling = max(y))
  inside <- y[y > ends[1] & y < ends[2]]
  ties <- tabulate(match(inside, unique(inside)))
  is_limit <- vapply(ends, function(end) {
    at <- y == end
    sum(at) >= max(5, 0.05 * length(y), 3 * ties) && sum(diff(c(FALSE, at)) == 1) >= 3
  }, NA)
  if (length(ties) >= 10 && any(is_limit)) as.list(ends[is_limit])
}

# Censors the responses that lie at such limits.
apply_limits <- function(series, limits, family) {
  if (is.null(limits) || !is.null(series$lower)) return(series)
  series$lower <- series$upper <- replace(series$y, !series$y %in% unlist(limits), NA)
  series$lower[series$y %in% limits$floor] <- if (family == "gamma") 0 else -Inf
  series$upper[series$y %in% limits$ceiling] <- Inf
  series
}

# No later response can pass them either.
within_limits <- function(x, limits) {
  x[] <- pmin(pmax(x, limits$floor %||% -Inf), limits$ceiling %||% Inf)
  x
}

tell_limits <- function(model) {
  limits <- model$response$limits
  name <- model$response$name
  for (side in names(limits)) {
    value <- format(limits[[side]], digits = 7)
    is_floor <- side == "floor"
    inform(
      "`%s` has a %s: %.0f%% of its values are exactly %s, and are fitted as censored there. %s",
      name, side, 100 * mean(model$series$y == limits[[side]], na.rm = TRUE), value,
      if (is_floor && limits$floor == 0) {
        "If they are true zeros, as in rain or claims, use family = \"tweedie\"."
      } else {
        call <- if (is_floor) "y > min(y), type = \"left\"" else "y < max(y)"
        sprintf("To say so, write the response as survival::Surv(y, %s).", call)
      }
    )
  }
}

# Left at their limits, censored values would make the noise look smaller than it is. For the
# prior's scales they are spread beyond them, by an even sequence in place of random numbers.
spread_censored <- function(working, series) {
  seen <- !is.na(series$y)
  side <- ((series$upper %in% Inf) - (is_censored(series) & series$y == series$upper))[seen]
  exact <- working[!is_censored(series)[seen]]
  sd <- if (length(exact) > 2) step_sd(exact) else stats::sd(working)
  working + side * sd * stats::qnorm(0.5 + (seq_along(working) * (sqrt(5) - 1) / 2) %% 1 / 2)
}

# Each censored response's mean given its limits, under a fit that has seen it.
expected_responses <- function(fit) {
  series <- fit$model$series
  rows <- which(is_censored(series))
  fitted <- state_summary(fit)$response[rows, ]
  spread <- row_dispersion(fit, list(position = rows))
  weights <- series$weights[rows] %||% 1
  law <- if (fit$model$family == "gamma") {
    shape <- 1 / (1 / (spread * weights) + fitted$sd^2)
    list(stats::pgamma, stats::qgamma, list(shape, shape / fitted$mean))
  } else {
    list(stats::pnorm, stats::qnorm, list(fitted$mean, sqrt(spread / weights + fitted$sd^2)))
  }
  at <- function(which, x) do.call(law[[which]], c(list(x), law[[3]]))
  below <- at(1, series$lower[rows])
  mass <- at(1, series$upper[rows]) - below
  means <- rowMeans(matrix(at(2, below + outer(mass, stats::ppoints(50))), length(rows)))
  # Far in a tail the quantiles are lost, and the response is next to its limit.
  is_sound <- is.finite(means) & means >= series$lower[rows] & means <= series$upper[rows]
  replace(series$y, rows[is_sound], means[is_sound])
}
