# Rscript peers.R PACKAGE FILE.mtx… prints the best of three times, without the reading, and what the job returns.
arguments <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(Matrix))
suppressMessages(library(arguments[1], character.only = TRUE))
inputs <- lapply(arguments[-1], readMM)

jobs <- list(
  # The sum of the variances.
  TMB = function() {
    precision <- as(inputs[[1]], "CsparseMatrix")
    function() {
      precision@factors <- list() # Matrix would reuse the factor of an earlier run
      sum(TMB:::solveSubset(L = Cholesky(precision, perm = TRUE, super = TRUE), diag = TRUE))
    }
  },
  # From a covariance, a graph and the solution: the error of the fit.
  ggm = function() {
    labels <- paste0("v", seq_len(nrow(inputs[[1]])))
    named <- lapply(inputs, function(input) matrix(as.matrix(input), length(labels), dimnames = list(labels, labels)))
    function() max(abs(fitConGraph(named[[2]], named[[1]], n = 1000)$Shat - named[[3]]))
  },
  # From a covariance and the solution: the error of the precision.
  glasso = function() {
    dense <- lapply(inputs, as.matrix)
    function() max(abs(glasso(dense[[1]], 0.1, thr = 1e-6, penalize.diagonal = FALSE)$wi - dense[[2]]))
  },
  # The likelihood, and then the data column by column.
  lme4 = function() {
    columns <- as.vector(sapply(InstEval[c("y", "service", "s", "d", "dept")], as.integer))
    function() c(logLik(lmer(y ~ service + (1 | s) + (1 | d) + (1 | dept), InstEval)), columns)
  }
)

job <- jobs[[arguments[1]]]()
times <- numeric(3)
for (run in seq_along(times)) {
  gc()
  started <- as.numeric(Sys.time())
  result <- job()
  times[run] <- as.numeric(Sys.time()) - started
}
cat(sprintf("%.16g", c(min(times), result)))
