# Alarms on weekly counts with outbreaks, and on noise: Rscript bench/alarms.R FILE [SEEDS]
# FILE is R code after the design of Noufaily and others (2013). It defines `outbreaks`, a list of
# functions that each return counts `y` with their `monitored` and `outbreak` weeks, and
# `farrington(case)`, that method's alarms.
source("bench/common.R")
source(commandArgs(TRUE)[1])

seeds <- as.integer(c(commandArgs(TRUE)[-1], 40)[1])
cases <- expand.grid(scenario = names(outbreaks), seed = seq_len(seeds))

our_alarms <- function(case) {
  state <- dglmppm_online(y ~ season(52, 1), list(y = case$y[-case$monitored]), poisson())
  advance(state, case$y[case$monitored], trace = TRUE)$trace$alarm
}

scores <- replicate_seeded(nrow(cases), function(i) {
  set.seed(cases$seed[i])
  case <- outbreaks[[cases$scenario[i]]]()
  during <- case$monitored %in% case$outbreak
  score <- function(raised) c(caught = any(raised[during]), false = mean(raised[!during]))
  c(ours = score(our_alarms(case)), farrington = score(farrington(case)))
})
scores <- rowsum(t(scores), cases$scenario) / seeds
print(round(rbind(scores, mean = means <- colMeans(scores)), 3))
report("outbreaks caught, less Farrington's", means[[1]] - means[[3]], 0.05)
report("false alarms", means[[2]], most = 0.008)
report("  in the worst scenario", max(scores[, 2]), most = 0.015)

for (rho in c(0, 0.7)) {
  for (rate in c(0.005, 0.05)) {
    shares <- replicate_seeded(40, function(i) {
      y <- as.numeric(stats::filter(rnorm(700), rho, "recursive"))
      state <- dglmppm_online(y[1:200], false_alarms = rate)
      mean(advance(state, y[201:700], trace = TRUE)$trace$alarm)
    })
    label <- sprintf("alarms over a stated %g, at an autocorrelation of %g", rate, rho)
    report(label, mean(shares) / rate, 1 / 1.5, 1.5)
  }
}
