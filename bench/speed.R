# Whole calls through R, beside the peers that are installed: Rscript bench/speed.R
source("bench/common.R")

# Median over repeats of effective draws a second, warm-up included.
draw_rate <- function(run, extract) {
  median(replicate(7, {
    time <- seconds(result <- run())
    min(coda::effectiveSize(extract(result))) / time
  }))
}

set.seed(1)
y <- coal_disasters$disasters
peers <- list()
if (requireNamespace("bcp", quietly = TRUE)) {
  peers$bcp <- draw_rate(
    function() bcp::bcp(y, burnin = 500, mcmc = 10000),
    function(result) result$blocks[-(1:500)]
  )
}
if (requireNamespace("MCMCpack", quietly = TRUE)) {
  peers$MCMCpack <- draw_rate(function() {
    MCMCpack::MCMCpoissonChange(
      y ~ 1, m = 2, c0 = 1, d0 = 1, burnin = 500, mcmc = 10000,
      marginal.likelihood = "none", seed = sample.int(1e6, 1)
    )
  }, identity)
}
for (peer in names(peers)) report(paste("effective draws a second:", peer), peers[[peer]])

coal_fit <- function(b, ...) {
  dglmppm(y, family = poisson(), prior = published_prior(beta_prior(1, b)), ...)
}
for (i in 1:3) coal_fit(1)
runs <- list("one chain like the peers'" = list(chains = 1, iter = 10000), "default run" = list())
for (run in names(runs)) {
  for (b in c(10, 1)) {
    rate <- draw_rate(
      function() do.call(coal_fit, c(list(b, cores = 1), runs[[run]])),
      function(fit) coda::as.mcmc.list(fit)[, c("discount", "blocks")]
    )
    report(sprintf("effective draws a second: Beta(1, %d), %s", b, run), rate)
    for (peer in names(peers)) {
      report(paste("  times", peer), rate / peers[[peer]], c(bcp = 3, MCMCpack = 30)[[peer]])
    }
  }
}

fresh <- replicate(15, seconds(system2("Rscript", c("-e", shQuote(paste(
  "library(dglmppm);",
  "fit <- dglmppm(disasters ~ 1, coal_disasters, poisson(), time = year);",
  "changes <- change_points(fit)"
))))))
report("seconds: default coal fit in a new R process", median(fresh), most = 1.5)

weekly <- rep_len(c(1.2, 1.1, 1.1, 1.1, 1, 0.5, 0.4), 1095)
yearly <- 0.3 * sinpi(1:1095 / 182.625)
daily <- rnbinom(1095, size = 20, mu = 50 * weekly * exp(yearly + 0.3 * (1:1095 > 600)))
calls <- alist(
  front = dglmppm(front ~ season(12), Seatbelts, "negbin", fixed = ~ season()),
  drivers = dglmppm(log(drivers) ~ season(12), Seatbelts),
  daily = dglmppm(daily ~ season(7) + season(365.25, 2), family = "negbin")
)
for (name in names(calls)) {
  for (i in 1:2) suppressWarnings(eval(calls[[name]]))
  runs <- replicate(5, {
    time <- seconds(change_points(fit <- suppressWarnings(eval(calls[[name]]))))
    c(time, unlist(generics::glance(fit)[c("max_rhat", "min_ess")]))
  })
  report(paste("seconds:", name), median(runs[1, ]), most = if (name == "daily") 6 else 2)
  report("  largest R-hat", median(runs[2, ]), most = 1.05)
  report("  least effective size", median(runs[3, ]), 400)
}

# The same level and noise under twelve effects of each kind, which are fixed, or drift, or have
# the default priors. Those give a season even odds of drifting, and covariates one in twenty.
# Each repeat has a series of its own, as a default run's length varies much between series.
twelve_effects <- function() {
  level <- rnorm(600) + 2 * (1:600 > 300)
  general <- matrix(rnorm(600 * 11), 600)
  data.frame(
    level, general = I(general), seasonal_y = level + rep_len(rnorm(12), 600),
    general_y = level + drop(general %*% rnorm(11, 0, 0.3))
  )
}
datasets <- replicate(21, twelve_effects(), simplify = FALSE)
seasonal_fit <- function(...) dglmppm(seasonal_y ~ season(12), ...)
general_fit <- function(...) dglmppm(general_y ~ general, ...)
level_fit <- function(...) dglmppm(level ~ 1, ...)
drifting <- function(term) dglmppm_prior(drift_sd = setNames(list(0.02), term))
pairs <- list(
  fixed = alist(seasonal_fit(fixed = ~ season()), general_fit(fixed = ~ general)),
  drifting =
    alist(seasonal_fit(prior = drifting("season")), general_fit(prior = drifting("general"))),
  default = alist(seasonal_fit(), general_fit())
)
run_lengths <- list("default run" = NULL, "1,000 iterations" = 1000)
for (name in names(pairs)) {
  for (run in names(run_lengths)) {
    times <- sapply(datasets, function(data) {
      sapply(c(pairs[[name]], quote(level_fit())), function(call) {
        call$data <- quote(data)
        call$iter <- run_lengths[[run]]
        seconds(suppressMessages(suppressWarnings(eval(call))))
      })
    })
    label <- sprintf("a season over general effects: %s, %s", name, run)
    report(label, median(times[1, ] / times[2, ]))
    added <- sweep(times, 2, times[3, ])
    report("  in the time that they add to a level alone", median(added[1, ] / added[2, ]))
  }
}

counts <- rpois(100, rep(1:5 * 100, each = 20))
gibbs <- replicate(3, seconds(dglmppm(
  counts, family = poisson(), prior = published_prior(), sampler = "gibbs",
  chains = 1, warmup = 1000, iter = 3000, cores = 1
)))
report("seconds: 4,000 Gibbs sweeps with ARMS on 100 counts", median(gibbs), most = 2)

long <- rpois(3000, rep(c(5, 15), each = 100))
speedups <- replicate(5, {
  times <- sapply(1:2, function(cores) {
    seconds(dglmppm(long, family = poisson(), chains = 2, cores = cores, seed = 1))
  })
  times[1] / times[2]
})
report("two chains: two cores over one", median(speedups), 1.7)

x <- matrix(rnorm(4000), 1000)
eta <- x %*% c(0.3, -0.2, 0.1, 0) + rep(c(0, 0.8, 0), c(300, 400, 300))
for (family in c(families, "bernoulli")) {
  response <- draw_response(family, eta)
  time <- seconds(dglmppm(response ~ x, family = sub("bernoulli", "binomial", family)))
  report(paste("seconds: 1,000 points, 5 coefficients,", family), time, most = 10)
}
