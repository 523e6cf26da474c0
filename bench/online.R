# False alarms, delay and cost of the online filter: Rscript bench/online.R
source("bench/common.R")

threshold <- 0.9
spiky <- function(n, mean) rpois(n, mean * ifelse(runif(n) < 0.01, runif(n, 2.5, 5), 1))
runs <- replicate_seeded(40, function(i) {
  state <- dglmppm_online(spiky(100, 20), family = poisson())
  quiet <- advance(state, spiky(500, 20), trace = TRUE)
  delays <- replicate(5, {
    alarms <- advance(quiet, spiky(15, 40), trace = TRUE)$trace$recent_change > threshold
    c(which(alarms), 16)[1]
  })
  c(sum(quiet$trace$recent_change > threshold), delays)
})
report("false alarms in 1,000 steps", sum(runs[1, ]) / 20, most = 1)
report("median steps to detect a doubling", median(runs[-1, ]), most = 3)
report("  share within 5 steps", mean(runs[-1, ] <= 5))

set.seed(1)
y <- rpois(10400, rep(c(5, 15), each = 1000))
step_time <- function(state) {
  next_rows <- y[state$steps + 1:200]
  1000 * seconds(for (value in next_rows) state <- advance(state, value)) / 200
}
young <- dglmppm_online(y[1:100], family = poisson())
old <- advance(young, y[101:1e4])
times <- rowMeans(replicate(3, c(step_time(young), step_time(old))))
report("ms to advance one point, history 100", times[1], most = 20)
report("ms to advance one point, history 10,000", times[2], most = 20)
report("  ratio of times", times[2] / times[1], most = 1.25)
report("  ratio of state sizes", c(object.size(old) / object.size(young)), most = 1)
seasonal <- dglmppm_online(y ~ trend() + season(12), data.frame(y = y[1:100]), "negbin")
report("ms to advance one point, with trend and season(12)", step_time(seasonal), most = 20)

report("level after 10,000 points, truly 15", current_level(old)$mean, 14.5, 15.5)
report("  P(change) after 20 points at 25", recent_change(advance(old, rpois(20, 25)), 25), 0.9)
jumped <- advance(old, rpois(20, 1e6))
report("  level after 20 points at 1e6", current_level(jumped)$mean, 0.99e6, 1.01e6)
