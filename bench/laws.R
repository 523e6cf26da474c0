# False and found changes under the laws for zeros, shares and censoring:
#   Rscript bench/laws.R [SERIES]
source("bench/common.R")

count <- as.integer(c(commandArgs(TRUE), 100)[1])
left_censored <- function(y, limit) survival::Surv(pmax(y, limit), y > limit, type = "left")

# Each gives a family, and responses that step where `after` turns to 1.
laws <- list(
  "extra zeros, a step in size" = list("poisson", function(after) {
    stats::rbinom(200, 1, 0.4) * stats::rpois(200, 8 + 8 * after)
  }),
  "extra zeros, a step in their share" = list("negbin", function(after) {
    stats::rbinom(200, 1, 0.25 + 0.55 * after) * stats::rnbinom(200, 10, mu = 12)
  }),
  Tweedie = list("tweedie", function(after) {
    stats::rgamma(200, 2 * stats::rpois(200, 1 + 2.5 * after), 0.5)
  }),
  beta = list("beta", function(after) stats::rbeta(200, 4 + 4 * after, 16 - 4 * after)),
  "censored Normal" = list("gaussian", function(after) {
    left_censored(stats::rnorm(200, 2 * after), -0.25)
  }),
  "censored Gamma" = list("gamma", function(after) {
    left_censored(stats::rgamma(200, 4, 4 / (1 + 1.7 * after)), 0.8)
  })
)

for (name in names(laws)) {
  results <- replicate_seeded(count, function(i) {
    changes <- function(after) {
      change_points(dglmppm(laws[[name]][[2]](after), family = laws[[name]][[1]], cores = 1))
    }
    place <- sample(60:140, 1)
    found <- changes(1:200 > place)
    c(nrow(changes(numeric(200))) > 0, any(found$lower <= place & place <= found$upper))
  })
  report(paste0(name, ": pure noise with a change"), mean(results[1, ]), most = 0.03)
  report("  a step found within its interval", mean(results[2, ]), 0.9)
}
