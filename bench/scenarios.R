# Simulated series whose changes are known. A scenario is a function of no arguments that returns
# `data`, `formula`, `family`, the true `changes` (last index before each) and the `slack` allowed.
steps <- function(levels, ends) rep(levels, diff(c(0, ends)))

scatter <- function(n, count, gap) {
  cuts <- sort(sample(n - (count + 1) * gap, count))
  cuts + gap * seq_len(count)
}

walk_of <- function(count, low, high) {
  cumsum(c(0, runif(count, low, high) * sample(c(-1, 1), count, TRUE)))
}

ar_noise <- function(n, rho) as.numeric(arima.sim(list(ar = rho), n)) * sqrt(1 - rho^2)

series <- function(y, changes = integer(), slack = 5, family = "gaussian", formula = y ~ 1) {
  list(data = data.frame(y), formula = formula, family = family, changes = changes, slack = slack)
}

signal <- function(levels, ends, sd, slack = 5) {
  function() series(steps(levels, ends) + rnorm(max(ends), 0, sd), head(ends, -1), slack)
}

# `count` jumps of `low` to `high` at random places, handed to `observe`.
jumps <- function(n, count, low, high, observe, ...) {
  function() {
    at <- scatter(n, count, 20)
    series(observe(steps(walk_of(count, low, high), c(at, n))), at, ...)
  }
}

spikes <- function(n, share) rbinom(n, 1, share) * runif(n, 6, 12) * sample(c(-1, 1), n, TRUE)

scenarios <- list(
  # The five test signals of Fryzlewicz (2014), "Wild binary segmentation".
  blocks = signal(
    c(0, 14.64, -3.66, 7.32, -7.32, 10.98, -4.39, 3.29, 19.03, 7.68, 15.37, 0),
    c(204, 266, 307, 471, 511, 819, 901, 1331, 1556, 1597, 1658, 2048), 10, slack = 10
  ),
  fms = signal(
    c(-0.18, 0.08, 1.07, -0.53, 0.16, -0.69, -0.16), c(138, 225, 242, 299, 308, 332, 497), 0.3
  ),
  mix = signal(rep(7:1, each = 2) * c(1, -1), cumsum(rep(1:7 * 10, each = 2)), 4),
  teeth10 = signal(rep(0:1, 7), 1:14 * 10, 0.4, slack = 2),
  stairs10 = signal(1:15, 1:15 * 10, 0.3, slack = 2),
  irregular = jumps(500, 8, 1.5, 3, function(m) m + rnorm(500)),
  unequal = signal(c(0, 3, 100), c(50, 100, 150), 1),
  late = signal(c(0, 4), c(95, 100), 1, slack = 2),
  spikes = jumps(300, 3, 2, 3, function(m) m + rnorm(300) + spikes(300, 0.04)),
  heavy_tails = jumps(300, 3, 2.5, 4, function(m) m + rt(300, 2.5)),
  autocorrelated = jumps(400, 3, 3.5, 5, function(m) m + ar_noise(400, 0.7)),
  uneven_noise = function() {
    ends <- c(scatter(300, 3, 40), 300)
    y <- steps(walk_of(3, 4, 6), ends) + rnorm(300) * steps(sample(c(0.3, 0.6, 1.5, 3)), ends)
    series(y, ends[-4])
  },
  wander = jumps(400, 4, 4, 7, function(m) m + cumsum(rnorm(400, 0, 0.25)) + rnorm(400)),
  wave = jumps(400, 3, 4, 6, function(m) m + 4 * sin(1:400 / 30) + rnorm(400)),
  slope = jumps(200, 2, 3, 5, function(m) m + 0.15 * 1:200 + rnorm(200)),
  white = function() series(rnorm(200)),
  quiet_spikes = function() series(rnorm(200) + spikes(200, 0.03)),
  quiet_autocorrelated = function() series(ar_noise(300, 0.7)),
  quiet_wander = function() series(cumsum(rnorm(300, 0, 0.3)) + rnorm(300)),
  quiet_slope = function() series(0.05 * 1:200 + rnorm(200)),
  poisson = jumps(300, 5, 0.6, 1, function(m) rpois(300, 8 * exp(m - mean(m))), family = "poisson"),
  poisson_spikes = jumps(200, 2, 0.6, 0.9, function(m) {
    rpois(200, 15 * exp(m - mean(m)) * ifelse(runif(200) < 0.03, 4, 1))
  }, family = "poisson"),
  negbin = jumps(300, 4, 0.7, 1.1, function(m) {
    rnbinom(300, mu = 50 * exp(m - mean(m)), size = 8)
  }, family = "negbin"),
  binomial = jumps(300, 5, 0.6, 1, function(m) {
    rbinom(300, 50, plogis(m - mean(m) - 1))
  }, family = "binomial", formula = cbind(y, 50 - y) ~ 1),
  weekly = jumps(364, 3, 0.25, 0.4, function(m) {
    rpois(364, 60 * exp(m - mean(m)) * c(1.2, 1.1, 1.1, 1.1, 1, 0.5, 0.4))
  }, family = "poisson", formula = y ~ season(7)),
  monthly = jumps(144, 2, 2.5, 4, function(m) {
    m + 5 * cospi(1:144 / 6) + rnorm(144)
  }, formula = y ~ season(12))
)

# F1 of the reported changes; each serves one true change. With none: 1 if none is reported.
score_changes <- function(reported, case) {
  if (length(case$changes) == 0) return(as.numeric(length(reported) == 0))
  left <- reported
  for (change in case$changes) {
    if (any(abs(left - change) <= case$slack)) left <- left[-which.min(abs(left - change))]
  }
  2 * (length(reported) - length(left)) / (length(reported) + length(case$changes))
}
