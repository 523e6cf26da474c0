# Internet round-trip times with marked changes: Rscript bench/latency.R FILE
# FILE is an .rds list of traces, each with `y` and the marked `changes`.
source("bench/common.R")
source("bench/scenarios.R")
source("bench/peers.R")

traces <- readRDS(commandArgs(TRUE)[1])
quick_peers <- peers[intersect(names(peers), c("robseg", "changepoint"))]
results <- replicate_seeded(length(traces), function(i) {
  trace <- c(traces[[i]], slack = 2)
  time <- seconds(fit <- dglmppm(trace$y, seed = 1, cores = 1))
  seen <- which(!is.na(trace$y))
  c(
    dglmppm = score_changes(change_points(fit)$index, trace),
    vapply(quick_peers, function(peer) score_changes(seen[peer(trace$y[seen])], trace), 0),
    seconds = time, converged = generics::glance(fit)$converged
  )
})
report("mean F1: dglmppm", mean(results["dglmppm", ]), 0.6)
for (name in names(quick_peers)) report(paste("mean F1:", name), mean(results[name, ]))
report("seconds a trace", mean(results["seconds", ]))
report("share whose chains converged", mean(results["converged", ]))
