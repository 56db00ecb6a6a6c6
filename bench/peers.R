# Rscript peers.R TMB J.mtx, or Rscript peers.R ggm covariance.mtx graph.mtx solution.mtx
# Prints the best of three times, without the reading, and the sum of the variances or the error of the fit.
arguments <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(Matrix))
suppressMessages(library(arguments[1], character.only = TRUE))
inputs <- lapply(arguments[-1], readMM)

if (arguments[1] == "TMB") {
  precision <- as(inputs[[1]], "CsparseMatrix")
  job <- function() {
    precision@factors <- list() # Matrix would reuse the factor of an earlier run
    sum(TMB:::solveSubset(L = Cholesky(precision, perm = TRUE, super = TRUE), diag = TRUE))
  }
} else {
  labels <- paste0("v", seq_len(nrow(inputs[[1]])))
  named <- lapply(inputs, function(input) matrix(as.matrix(input), length(labels), dimnames = list(labels, labels)))
  job <- function() max(abs(fitConGraph(named[[2]], named[[1]], n = 1000)$Shat - named[[3]]))
}

times <- numeric(3)
for (run in seq_along(times)) {
  gc()
  started <- as.numeric(Sys.time())
  checksum <- job()
  times[run] <- as.numeric(Sys.time()) - started
}
cat(format(min(times), digits = 6), format(checksum, digits = 16))
