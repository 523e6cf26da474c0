# What each move of the additive sampler does, and what it is worth.
#
#   Rscript bench/moves.R counts FILE NAME   runs, tries, acceptances and seconds in one fit
#   Rscript bench/moves.R ablate FILE [SEEDS [LONGEST [MOVE ...]]]
#
# FILE is an .rds list of cases, each with a `formula`, `data` and `family`. The ablation adds the
# simulated suite, leaves out series of over LONGEST rows (default 1,000), and fits the rest with
# each move switched off in turn, at a fixed length. Moves joined by "+" go off together.
source("bench/common.R")
source("bench/scenarios.R")

fit_without <- function(job) {
  quiet <- function(code) suppressMessages(suppressWarnings(code))
  case <- job$case
  fit <- quiet(dglmppm(
    stats::as.formula(case$formula), case$data, case$family, chains = 1, warmup = 0, iter = 1
  ))
  options <- list(seed = job$seed, warmup = 120, iter = job$iter)
  if (job$move != "none") options$without <- chartr("+", " ", job$move)
  seconds <- system.time(result <- dglmppm:::run_engine("fit", fit$model, options), FALSE)[[3]]
  fit[c("draws", "partitions", "change_prob")] <- result[c("draws", "partitions", "change_prob")]
  list(
    seconds = seconds, ess = result$checks[2, ], moves = result$moves,
    warns = any(result$checks[1, ] > 1.05, na.rm = TRUE),
    changes = change_points(fit, min_prob = 0.3)[c("index", "prob")]
  )
}

measure <- function(run, seed, baselines) {
  # A quantity that moves in the baseline but is stuck here counts as one draw a chain.
  ess <- run$ess[is.finite(baselines[[1]]$ess)]
  ess[!is.finite(ess)] <- 4
  agreements <- lapply(baselines[-seed], function(other) {
    c(agreement(run$changes, other$changes), agreement(other$changes, run$changes))
  })
  c(
    time = log(run$seconds), mean = mean(log(ess / run$seconds)),
    slowest = mean(sort(log(ess / run$seconds))[1:3]), warns = run$warns,
    agrees = mean(unlist(agreements), na.rm = TRUE)
  )
}

ablate <- function(cases, seeds, wanted) {
  cluster <- parallel::makeCluster(getOption("mc.cores", 2))
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterEvalQ(cluster, library(dglmppm))
  run_all <- function(grid) {
    order <- sample(nrow(grid))
    jobs <- lapply(order, function(i) c(grid[i, ], list(case = cases[[grid$name[i]]], iter = 280)))
    parallel::parLapplyLB(cluster, jobs, fit_without, chunk.size = 1)[order(order)]
  }
  plan <- function(name, move, seed) {
    expand.grid(name = name, move = move, seed = seed, stringsAsFactors = FALSE)
  }
  # This warms Java up, and shows which moves each series makes.
  first <- run_all(plan(names(cases), "none", 1))
  grid <- do.call(rbind, Map(function(name, run) {
    made <- colnames(run$moves)[run$moves[1, ] > 0]
    moves <- Filter(function(x) any(strsplit(x, "+", fixed = TRUE)[[1]] %in% made),
                    if (length(wanted) > 0) wanted else made)
    rbind(plan(name, "none", seq_len(seeds + 1)), plan(name, moves, seq_len(seeds)))
  }, names(cases), first))
  runs <- run_all(grid)
  scores <- t(vapply(seq_along(runs), function(i) {
    measure(runs[[i]], grid$seed[i], runs[grid$name == grid$name[i] & grid$move == "none"])
  }, numeric(5)))
  stats::aggregate(scores, grid[c("name", "move")], mean, na.rm = TRUE)
}

# Ratios are geometric means over the series that make a move: under 1, it is missed.
summarise <- function(scores) {
  baseline <- scores[scores$move == "none", ]
  do.call(rbind, lapply(split(scores, scores$move), function(rows) {
    gaps <- rows[-(1:2)] - baseline[match(rows$name, baseline$name), -(1:2)]
    data.frame(
      series = nrow(rows), time = exp(mean(gaps$time)), ess_per_s = exp(mean(gaps$mean)),
      slowest_per_s = exp(mean(gaps$slowest)), se = stats::sd(gaps$slowest) / sqrt(nrow(rows)),
      more_warnings = mean(gaps$warns), more_agreement = mean(gaps$agrees, na.rm = TRUE)
    )
  }))
}

arguments <- commandArgs(TRUE)
real <- readRDS(arguments[2])
if (arguments[1] == "counts") {
  run <- fit_without(list(case = real[[arguments[3]]], move = "none", seed = 1, iter = 1000))
  print(stats::setNames(data.frame(t(run$moves)), c("runs", "tries", "acceptances", "seconds")))
} else {
  set.seed(1)
  numbers <- as.numeric(arguments[3:4])
  numbers[is.na(numbers)] <- c(3, 1000)[is.na(numbers)]
  real <- Filter(function(case) nrow(case$data) <= numbers[2], real)
  scores <- ablate(c(real, lapply(scenarios, function(make) make())), numbers[1], arguments[-(1:4)])
  for (is_real in c(TRUE, FALSE)) {
    cat(if (is_real) "Real series\n" else "\nSimulated suite\n")
    print(round(summarise(scores[(scores$name %in% names(real)) == is_real, ]), 2), width = 120)
  }
}
