# The simulated scenarios with half of their rows dropped at random, beside Rbeast's irregular mode
# if it is installed: Rscript bench/irregular.R [SEEDS]
source("bench/common.R")
source("bench/scenarios.R")
source("bench/peers.R")

seeds <- as.integer(c(commandArgs(TRUE), 10)[1])
cases <- expand.grid(seed = seq_len(seeds), scenario = names(scenarios))

rbeast_changes <- function(y, time) {
  trend <- Rbeast::beast.irreg(
    y, time = time, deltat = 1, season = "none", quiet = TRUE, print.progress = FALSE,
    print.param = FALSE
  )$trend
  trend$cp[which(trend$cpPr > 0.5)] - 1
}

scores <- replicate_seeded(nrow(cases), function(i) {
  set.seed(cases$seed[i])
  case <- scenarios[[cases$scenario[i]]]()
  kept <- sort(sample(nrow(case$data), nrow(case$data) / 2))
  data <- cbind(case$data[kept, , drop = FALSE], step = kept)
  fit <- dglmppm(case$formula, data, case$family, time = step, cores = 1)
  c(
    dglmppm = score_changes(change_points(fit)$time, case),
    Rbeast = if ("Rbeast" %in% names(peers)) {
      score_changes(rbeast_changes(plain_series(case)[kept], kept), case)
    } else {
      NA
    }
  )
})
scores <- rowsum(t(scores), cases$scenario) / seeds
print(round(scores, 2))
report("mean F1", mean(scores[, "dglmppm"]))
if (!anyNA(scores)) report("  less Rbeast's", -diff(colMeans(scores)), 0)
