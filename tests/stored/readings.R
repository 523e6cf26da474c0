# What a stored object must still say in every later version.
readings <- function(object, future) {
  exact <- if (inherits(object, "dglmppm")) {
    list(
      as.data.frame(object), change_probs(object), relevance(object),
      states(object, draws = 1000)[c("time", "term", "mean", "sd")]
    )
  } else {
    list(block_age(object), current_level(object)[c("time", "mean")])
  }
  forecast <- predict(object, newdata = future)
  list(exact = c(exact, list(forecast$time)), simulated = forecast$mean)
}
