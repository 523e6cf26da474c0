# Batches amortise the cost of a future, but must be small for workers to finish together.
batches_per_worker <- 20
largest_batch <- 10

# Returns every task's result. `tick` is called once for each.
run_series <- function(tasks, job, tick) {
  run <- new.env()
  run$results <- lapply(tasks, read_result)
  run$losses <- integer(length(tasks))
  run$plan <- future::plan("list")
  run$workers <- future::nbrOfWorkers()
  on.exit(if (isTRUE(run$replaced)) quietly(future::plan(run$plan)))
  finish <- function(i, result) {
    if (!is_saved(tasks[[i]])) save_result(result, tasks[[i]])
    run$results[[i]] <- result
    tick()
  }
  for (i in which(lengths(run$results) > 0)) tick()
  while (length(unfinished(run)) > 0) run_round(tasks, job, run, finish)
  run$results
}

unfinished <- function(run) unname(which(lengths(run$results) == 0))

# Runs what is left, until that is done or a worker is lost. A round that gets nowhere is the last.
run_round <- function(tasks, job, run, finish) {
  progress <- function() length(unfinished(run)) - sum(run$losses)
  before <- progress()
  failure <- run_batches(make_batches(unfinished(run), run$losses), tasks, job, run, finish)
  if (is.null(failure)) return()
  can_go_on <- revive_workers(run) && progress() < before
  lost <- list(error = paste("Its worker died or could not be reached:", failure))
  for (i in unfinished(run)) {
    saved <- read_result(tasks[[i]])
    if (!is.null(saved) || run$losses[i] > 1 || !can_go_on) finish(i, saved %||% lost)
  }
}

# A series that was lost goes alone, so that it can take no other down with it.
make_batches <- function(left, losses) {
  fresh <- left[losses[left] == 0]
  size <- min(largest_batch, ceiling(length(fresh) / (batches_per_worker * future::nbrOfWorkers())))
  c(unname(split(fresh, (seq_along(fresh) - 1) %/% max(1, size))), as.list(setdiff(left, fresh)))
}

# Keeps the workers busy until the batches run out or a worker is lost, and then waits for
# the others. Returns the message of the loss, or NULL.
run_batches <- function(queue, tasks, job, run, finish) {
  active <- list()
  failure <- NULL
  while (length(active) > 0 || (length(queue) > 0 && is.null(failure))) {
    if (length(queue) > 0 && is.null(failure) && length(active) < future::nbrOfWorkers()) {
      started <- tryCatch(start_batch(tasks[queue[[1]]], job), error = identity)
      active <- c(active, list(list(series = queue[[1]], future = started)))
      queue <- queue[-1]
    } else {
      Sys.sleep(0.01)
    }
    outcomes <- lapply(active, function(batch) poll(batch$future))
    for (k in which(lengths(outcomes) > 0)) {
      series <- active[[k]]$series
      if (inherits(outcomes[[k]], "error")) {
        failure <- conditionMessage(outcomes[[k]])
        run$losses[series] <- run$losses[series] + !inherits(active[[k]]$future, "error")
      } else {
        Map(finish, series, outcomes[[k]])
      }
    }
    active <- active[lengths(outcomes) == 0]
  }
  failure
}

start_batch <- function(tasks, job) {
  future::future(
    as.call(list(fit_batch, tasks, job)), substitute = FALSE, seed = NULL,
    globals = as.list(job$globals), packages = job$packages, envir = globalenv()
  )
}

# Returns a future's value or error, or NULL while it runs.
poll <- function(future) {
  if (inherits(future, "error")) return(future)
  tryCatch(if (future::resolved(future)) future::value(future), error = identity)
}

quietly <- function(expression) {
  !inherits(try(suppressWarnings(expression), silent = TRUE), "try-error")
}

# Starts the plan's workers afresh. A cluster of the user's own cannot be, and local workers
# then take its place. Returns whether there are any.
revive_workers <- function(run) {
  quietly(future::plan(future::sequential))
  restarted <- !isTRUE(run$replaced) && quietly({
    future::plan(run$plan)
    future::value(lapply(seq_len(future::nbrOfWorkers()), function(i) future::future(TRUE)))
  })
  if (restarted) return(TRUE)
  run$replaced <- TRUE
  # With I(), even a single worker is a process of its own.
  workers <- I(min(run$workers, future::availableCores()))
  quietly(future::plan(future::multisession, workers = workers))
}
