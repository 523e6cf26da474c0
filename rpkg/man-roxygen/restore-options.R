\dontshow{options(old)}
