# The peers that are installed, at their defaults: each takes a plain series and
# returns the last index before each change.
noise_scaled <- function(y) y / (mad(diff(y)) / sqrt(2))

peers <- list(
  Rbeast = function(y) {
    trend <- Rbeast::beast(
      y, season = "none", quiet = TRUE, print.progress = FALSE, print.param = FALSE
    )$trend
    trend$cp[which(trend$cpPr > 0.5)] - 1
  },
  mosum = function(y) mosum::multiscale.localPrune(y)$cpts,
  robseg = function(y) {
    ends <- robseg::Rob_seg.std(noise_scaled(y), "Outlier", 2 * log(length(y)), 3)$t.est
    head(ends, -1)
  },
  DeCAFS = function(y) DeCAFS::DeCAFS(y, warningMessage = FALSE)$changepoints,
  bcp = function(y) which(bcp::bcp(y)$posterior.prob > 0.5),
  changepoint = function(y) {
    changepoint::cpts(changepoint::cpt.mean(noise_scaled(y), method = "PELT"))
  }
)
peers <- peers[vapply(names(peers), requireNamespace, NA, quietly = TRUE)]

# Peers get counts after a variance-stabilising transform, and without their season.
plain_series <- function(case) {
  y <- case$data$y
  y <- switch(case$family,
    poisson = 2 * sqrt(y + 3 / 8), negbin = log(y + 0.5), binomial = asin(sqrt(y / 50)), y
  )
  term <- case$formula[[3]]
  if (is.call(term)) y - ave(y, seq_along(y) %% term[[2]]) else y
}
