# A joint fit has three rounds on the workers. Each series' model is built; each joint chain runs on
# all of them; and each series gets an ordinary fit, with the chances of a break that the others
# give it. Returns every task's result, and what is `shared`.
fit_shared <- function(tasks, job, seed, progressor) {
  job$count <- length(tasks)
  unsaved <- lapply(tasks, `[`, c("data", "seed"))
  results <- run_series(unsaved, replace(job, "work", list(describe_member)), function() NULL)
  usable <- vapply(results, function(result) is.null(result$error), NA)
  check_enough_series(results, usable)
  members <- results[usable]
  grid <- align_times(members, has_time = !is.null(job$arguments$time))
  given <- members[[1]]$settings
  weight <- ceiling(length(members) / given$chains)
  report <- progressor(length(members) + weight * given$chains)
  joint <- list(
    inputs = lapply(members, `[[`, "input"), places = grid$places,
    seeds = lapply(tasks[usable], `[[`, "seed"), report = report
  )
  for (settings in joint_runs(given, seed, sum(lengths(grid$places)))) {
    joint$settings <- settings
    chains <- run_series(
      chain_tasks(tasks[usable], job, settings),
      replace(job, c("work", "joint"), list(run_joint_chain, joint)),
      function() report(amount = weight)
    )
    shared <- join_chains(chains, grid, settings, job$report)
    if (is.null(shared_problem(shared))) break
    weight <- 0
  }
  odds <- shared_odds(chains, grid)
  tasks <- Map(with_sharing, tasks[usable], odds, grid$places, list(shared), job$count)
  results[usable] <- run_series(tasks, job, report)
  list(results = results, shared = c(shared, list(members = which(unname(usable)))))
}

check_enough_series <- function(results, usable) {
  if (sum(usable) > 1) return(invisible())
  failed <- which(!usable)[1]
  abort(
    "`shared = TRUE` needs at least 2 series, but %s.", if (is.na(failed)) {
      "`by` names only one. Fit that with dglmppm()"
    } else {
      sprintf(
        "%d of %d failed. `%s`: %s", sum(!usable), length(usable), names(results)[failed],
        sub("[.]$", "", results[[failed]]$error)
      )
    }
  )
}

describe_member <- function(task, job) {
  plan <- plan_series(task, job)
  model <- as_member(plan$model, job$count, rarer = TRUE)
  input <- engine_input(model)
  # The engine checks here what it would otherwise refuse for all series at once.
  finish_job(start_job("member", input, list(places = seq_along(model$time) - 1)))
  list(input = input, time = model$time, axis = model$axis, settings = plan$settings)
}

# A default prior's lower limit is where a part could not be seen. Together, series show smaller
# jumps and `rarer` breaks of their own than each alone.
as_member <- function(model, count, rarer = FALSE) {
  lowered <- function(law, factor) log_uniform_prior(law$parameters[1] / factor, law$parameters[2])
  given <- model$given$prior
  if (is.null(model$prior$parts) || !is.null(given$change)) return(model)
  if (rarer) model$prior$change <- lowered(model$prior$change, count)
  if (is.null(given$jump_sd)) {
    model$prior$parts$jump_sd <- lowered(model$prior$parts$jump_sd, min(3, max(1, sqrt(count / 3))))
  }
  model$spec <- engine_spec(model)
  model
}

# The settings to try until the chains agree. A worker cannot continue a chain, so a default run
# starts again at four times the length, if it can afford that for so many steps in all.
joint_runs <- function(given, seed, steps) {
  lengths <- c(1L, if (is.null(given$iter) && steps * given$thin <= 2500) 4L)
  lapply(lengths, function(length) {
    list(
      chains = given$chains, iter = given$iter %||% (250L * length * given$thin),
      warmup = given$warmup %||% (120L * length), thin = given$thin, seed = seed
    )
  })
}

chain_tasks <- function(tasks, job, settings) {
  key <- checksum(list(lapply(tasks, `[[`, "key"), settings, job$count))
  lapply(seq_len(settings$chains), function(chain) {
    name <- sprintf(".joint-%d-%d.rds", settings$iter, chain)
    list(chain = chain, file = if (!is.null(job$folder)) file.path(job$folder, name), key = key)
  })
}

run_joint_chain <- function(task, job) {
  joint <- job$joint
  held <- integer()
  on.exit(for (one in held) call_engine("Z", "release", one))
  for (i in seq_along(joint$inputs)) {
    options <- list(places = joint$places[[i]] - 1, seed = joint$seeds[[i]])
    held[i] <- start_job("member", joint$inputs[[i]], options)
  }
  options <- c(
    joint$settings[names(joint$settings) != "chains"], chain = task$chain - 1,
    threads = job$arguments$cores
  )
  finish_job(call_engine("I", "startJoint", to_json(options), held), function(done) {
    joint$report(sprintf("joint chain %d: %.0f%%", task$chain, 100 * done), amount = 0)
  })
}

# The chains' draws end to end, their `diagnostics`, and the shared changes that they show.
join_chains <- function(chains, grid, settings, report) {
  for (chain in chains) {
    if (!is.null(chain$error)) abort("The joint fit failed. %s", chain$error)
  }
  stack <- function(name) do.call(rbind, lapply(chains, `[[`, name))
  each <- nrow(chains[[1]]$draws)
  for (i in seq_along(chains)) {
    chains[[i]]$changes[, "draw"] <- chains[[i]]$changes[, "draw"] + (i - 1) * each
  }
  draws <- stack("draws")
  events <- stack("changes")
  options <- list(
    chains = settings$chains, times = length(grid$time),
    level = check_level(report$level %||% 0.95),
    min_prob = check_number(report$min_prob %||% 0.5, 0, 1, "min_prob")
  )
  ensure_jvm()
  summary <- finish_job(call_engine(
    "I", "startJointSummary", to_json(options), as.vector(t(draws)), as.vector(t(events))
  ))
  diagnostics <- t(replace(summary$checks, is.nan(summary$checks), NA))
  colnames(diagnostics) <- c("rhat", "ess")
  shared <- list(
    time = grid$time, axis = grid$axis, settings = settings, level = options$level, draws = draws,
    diagnostics = diagnostics,
    change_prob = tabulate(events[, "gap"], length(grid$time) - 1) / nrow(draws)
  )
  c(shared, shared_tables(shared, summary$changes, events, stack("members"), length(grid$places)))
}

# For each series, by step. Chances under its own least rate would only slow its sampler.
shared_odds <- function(chains, grid) {
  chances <- pmin(0.98, rowMeans(do.call(cbind, lapply(chains, `[[`, "chances"))))
  odds <- ifelse(chances < 1e-4, 0, chances / (1 - chances))
  unname(split(odds, rep(seq_along(grid$places), lengths(grid$places))))
}

# Adds the odds to a task, with the shared changes' intervals in the series' own steps.
with_sharing <- function(task, odds, places, shared, count) {
  task$shared <- list(
    count = count, odds = odds, lower = pmax(1, findInterval(shared$changes$lower, places)),
    upper = pmin(length(places) - 1, findInterval(shared$changes$upper, places))
  )
  if (!is.null(task$key)) task$key <- checksum(task[c("key", "shared")])
  task
}

# What a series' fit says of its jump in each of those intervals, given that it has one.
sizes_within <- function(fit, lower, upper, level) {
  wanted <- which(lower <= upper & lower > cummax(c(0, upper))[seq_along(lower)])
  found <- fit_report(fit, level = level, lower = lower[wanted], upper = upper[wanted])$changes
  size_table(fit$model, found)[match(seq_along(lower), wanted), ]
}
