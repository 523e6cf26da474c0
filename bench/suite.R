# Accuracy, calibration and time on simulated scenarios: Rscript bench/suite.R [SEEDS]
source("bench/common.R")
source("bench/scenarios.R")
source("bench/peers.R")

seeds <- as.integer(c(commandArgs(TRUE), 20)[1])
cases <- expand.grid(seed = seq_len(seeds), scenario = names(scenarios))

run_case <- function(i) {
  set.seed(cases$seed[i])
  case <- scenarios[[cases$scenario[i]]]()
  warned <- FALSE
  time <- seconds(withCallingHandlers(
    found <- change_points(fit <- dglmppm(case$formula, case$data, case$family, cores = 1)),
    dglmppm_convergence = function(w) warned <<- TRUE
  ))
  theirs <- vapply(peers, function(peer) {
    time <- seconds(index <- peer(plain_series(case)))
    c(score_changes(index, case), time)
  }, numeric(2))
  weak <- change_points(fit, min_prob = 0.2)
  real <- vapply(seq_len(nrow(weak)), function(j) {
    any(case$changes >= weak$lower[j] & case$changes <= weak$upper[j])
  }, NA)
  list(list(
    score = c(dglmppm = score_changes(found$index, case), theirs[1, ]),
    time = c(dglmppm = time, theirs[2, ]), warned = warned,
    ess = generics::glance(fit)$min_ess, calibration = data.frame(prob = weak$prob, real)
  ))
}

# Java compiles for its first few dozen fits, so each worker makes some that are not timed.
warm_up <- function(i) {
  set.seed(-i)
  for (scenario in scenarios) {
    case <- scenario()
    change_points(dglmppm(case$formula, case$data, case$family, cores = 1))
    for (peer in peers) peer(plain_series(case))
  }
}
invisible(replicate_seeded(2, warm_up))

runs <- replicate_seeded(nrow(cases), run_case)
stack <- function(name) do.call(rbind, lapply(runs, `[[`, name))
scores <- rowsum(stack("score"), cases$scenario) / seeds
print(round(rbind(scores, mean = colMeans(scores)), 2))

least <- ifelse(grepl("white|quiet", rownames(scores)), 0.9, 0.85)
least[rownames(scores) == "teeth10"] <- 0.6
report("mean F1", mean(scores[, "dglmppm"]), 0.94)
report("scenarios below their target", sum(scores[, "dglmppm"] < least), most = 0)

cat("\nReported changes by probability, and the share whose interval holds a true one:\n")
calibration <- stack("calibration")
bins <- cut(calibration$prob, c(0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 1), include.lowest = TRUE)
print(cbind(aggregate(calibration, list(bins), mean), count = c(table(bins))), digits = 2)

times <- stack("time")
for (name in colnames(times)) report(paste("seconds a series:", name), mean(times[, name]))
if ("Rbeast" %in% names(peers)) {
  report("time over Rbeast's", sum(times[, "dglmppm"]) / sum(times[, "Rbeast"]), most = 3)
}
print(round(tapply(times[, "dglmppm"], cases$scenario, mean), 1))
report("seconds of the slowest series", max(times[, "dglmppm"]), most = 4)
report("share with a convergence warning", mean(stack("warned")), most = 0.01)
report("share with 400 effective draws", mean(stack("ess") >= 400))
