export const HELP = `Exact inverses of sparse matrices, and exact inference for Gaussian models.

Usage
  pathsum marginals MATRIX [--potential H] [--null-space constant|FILE]
                           [--method cholesky|path-sum] [--partition banded|tree|FILE]
      The mean and variance of each variable of a precision matrix.
  pathsum inverse MATRIX [--method cholesky|lu|path-sum] [--partition banded|tree|FILE]
                         [--exact]
      The diagonal of the inverse of any nonsingular matrix, real or complex. Says which engine ran.
      --exact gives it in fractions, with the determinant.
  pathsum inspect MATRIX [--partition FILE]
      Size, structure and definiteness, and what each engine would cost.
  pathsum explain MATRIX I J [--limit N]
      The shortest paths that carry the covariance of two variables (10 by default).
  pathsum fit DATA [--columns A,B,…] [--edges FILE [--method cliques|complement|edges]]
                   [--select stepwise [--criterion bic|aic|test]] [--select lasso [--penalty P]]
      The precision fitted to a table: on your edges, or else on a graph that it finds, stepwise
      by default. --format svg or dot draws the graph.
  pathsum latent DATA --response Y [--family gaussian|poisson|binomial|negative-binomial]
                      [--fixed A,B,…] [--groups G,… [--slopes A,…]] [--offset O] [--trials N]
                      [--graph FILE --region R [--symmetrize]] [--coordinates X,Y]
      The mean and standard deviation of each row's predictor, from an intercept, fixed columns,
      effects of groups, a Besag effect on a graph, and a Matérn field. Coordinates named as longitude
      and latitude are projected to km. --format svg draws the field.

Options
  -o, --output FILE   Write there, whole or not at all, instead of to stdout.
  --format json       JSON instead of CSV, with more in it. The output's ending implies it.
  --base 0|1          Indices count from 0, in arguments, files, results and messages.
                      Use --base 1 to count as R and MATLAB do. Matrix Market always counts from 1.
  --threads N         By default all cores, for work that is large enough.
  --max-bytes N       The most memory that a factorization may take.
  --max-states N      The budget of a path-sum, in marginals and inverse.
  --blas              Use the system's BLAS for large products. Needs the package koffi.
  -h, --help          This text.
  -v, --version       The version.

For a CSV file that leaves it open
  --decimal .|,   --delimiter C|tab   --header, --no-header   --row-names, --no-row-names

Files (- is stdin; any may be gzipped)
  MATRIX, H    Matrix Market, or dense CSV with or without labels. H is one row or one column.
  null space   One vector a row or a column. "constant" is that of each connected component.
  partition    One group of indices or labels a line, or a JSON array of groups.
  DATA         CSV or TSV with a header.
  edges        Two column names or indices a line, and perhaps a weight.
  graph        INLA, GAL, GWT, a list of edges, or an adjacency matrix as CSV or Matrix Market.

Examples
  pathsum marginals J.mtx --potential h.mtx -o marginals.csv
  pathsum inverse circuit.mtx.gz --format json
  pathsum explain J.mtx 1 5 --base 1
  pathsum fit marks.csv -o graph.svg
  pathsum latent cases.csv --response cases --family poisson --graph map.gal --region county
`;
