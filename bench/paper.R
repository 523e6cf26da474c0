# The paper's simulation study: Rscript bench/paper.R
# It rewrites the results that the vignette "Reproducing the paper" shows.
source("bench/common.R")

models <- list(
  ppm = list(prior = published_prior(), chains = 1, warmup = 1000, iter = 3000, thin = 3),
  dglm = list(prior = published_prior(1), chains = 1, warmup = 1000, iter = 3000, thin = 3),
  drift = list(prior = dglmppm_prior(evolution = "discount"))
)
sites <- c(20, 40, 60, 80)

# The paper leaves the blocks' levels unstated; the first design is our choice.
designs <- list(
  "100, 200, 100, 200, 100" = c(100, 200, 100, 200, 100),
  "50, 150, 50, 150, 50" = c(50, 150, 50, 150, 50),
  "100, 200, 300, 400, 500" = 1:5 * 100
)

# The paper's stationary autoregression, added to the log of each block's level.
simulate_series <- function(levels) {
  wander <- stats::filter(rnorm(100, 0, sqrt(0.001)), 0.99, "recursive")
  level <- log(rep(levels, each = 20)) + as.numeric(wander)
  data.frame(y = rpois(100, exp(level)), level)
}

fit_model <- function(settings, data) {
  do.call(dglmppm, c(list(y ~ 1, data, poisson(), cores = 1), settings))
}

summarise_fit <- function(fit, level) {
  parameters <- summary(fit)$parameters
  blocks <- as.data.frame(fit)$blocks
  c(
    discount = unlist(parameters["discount", c("mean", "sd", "lower", "upper")]),
    blocks = unlist(parameters["blocks", c("mean", "lower", "upper")]),
    blocks.median = median(blocks),
    prob = c(change_probs(fit)$prob, NA),
    error = states(fit, "filtered", draws = 200)$mean - level, level = level
  )
}

time <- seconds(runs <- replicate_seeded(500, function(i) {
  data <- simulate_series(designs[[1]])
  unlist(lapply(models, function(settings) summarise_fit(fit_model(settings, data), data$level)))
}))

by_design <- t(sapply(designs, function(levels) {
  rowMeans(replicate_seeded(100, function(i) {
    data <- simulate_series(levels)
    draws <- lapply(models[1:2], function(settings) as.data.frame(fit_model(settings, data)))
    c(colMeans(draws$ppm[c("discount", "blocks")]), dglm_discount = mean(draws$dglm$discount))
  }))
}))

part <- function(model, name) runs[paste0(model, ".", name), , drop = FALSE]
by_step <- do.call(rbind, lapply(names(models), function(model) {
  error <- part(model, paste0("error", 1:100))
  prob <- part(model, paste0("prob", 1:100))
  data.frame(
    model, step = 1:100, prob = rowMeans(prob),
    bias = rowMeans(100 * error / part(model, paste0("level", 1:100))),
    rmse = sqrt(rowMeans(error^2))
  )
}))
overall <- sapply(names(models), function(model) {
  means <- c(
    paste0("discount.", c("mean", "lower", "upper", "sd")),
    paste0("blocks.", c("mean", "lower", "upper", "median"))
  )
  steps <- by_step[by_step$model == model, ]
  bias <- 100 * part(model, paste0("error", 1:100)) / part(model, paste0("level", 1:100))
  c(
    stats::setNames(rowMeans(part(model, means)), means),
    discount.sde = sd(part(model, "discount.mean")),
    prob.jumps = mean(steps$prob[sites]), prob.others = mean(steps$prob[-sites], na.rm = TRUE),
    bias.mean = mean(bias), bias.median = median(bias), rmse = sqrt(mean(steps$rmse^2)),
    rmse.after = sqrt(mean(steps$rmse[sites + 1]^2))
  )
})

print(signif(overall, 3))
print(signif(by_design, 3))
report("seconds for 500 series and three models", time, most = 600)
write.csv(signif(by_design, 4), "rpkg/vignettes/simulation-by-design.csv")
by_step[3:5] <- signif(by_step[3:5], 4)
write.csv(signif(overall, 4), "rpkg/vignettes/simulation-overall.csv")
write.csv(by_step, "rpkg/vignettes/simulation-by-step.csv", row.names = FALSE)
