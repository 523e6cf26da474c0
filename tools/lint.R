# Undefined names and unused variables are left to R CMD check, which knows the namespace.
options(lintr.linter_file = normalizePath(".lintr"))
folders <- c("rpkg/R", "rpkg/tests", "rpkg/vignettes", "rpkg/data-raw", "tests", "bench", "tools")
files <- list.files(folders, "[.]R(md)?$", recursive = TRUE, full.names = TRUE)
found <- do.call(rbind, lapply(files, function(file) as.data.frame(lintr::lint(file))))
cat(sprintf("%s:%d: %s\n", found$filename, found$line_number, found$message), sep = "")
cat(sprintf("lintr: %d files, %d findings\n", length(files), nrow(found)))
quit(status = as.integer(nrow(found) > 0))
