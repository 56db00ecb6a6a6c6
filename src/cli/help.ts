export const HELP = `Exact inference for a Gaussian model with a sparse precision matrix.

Usage
  pathsum marginals MATRIX [--potential H] [--method cholesky|path-sum] [--partition banded|tree|FILE]
      The mean and variance of each variable, as CSV.
  pathsum inspect MATRIX
      Size, structure and definiteness, and what each engine would cost.
  pathsum explain MATRIX I J [--limit N]
      The shortest paths that carry the covariance of two variables (10 by default), as CSV.
  pathsum fit DATA --edges FILE [--columns A,B,…] [--method cliques|complement|edges]
      The precision fitted to a table, as CSV. JSON adds the covariance and the statistics.

Options
  -o, --output FILE   Write there, whole or not at all, instead of to stdout.
  --format json       JSON instead. An output name that ends in .json implies it.
  --base 0|1          Indices count from 0, in arguments, partitions, edges and results.
                      Use --base 1 to count as R and MATLAB do. Matrix Market always counts from 1.
  --decimal .|,       The decimal mark of a CSV file that leaves it open.
  -h, --help          This text.

Files (- is stdin)
  MATRIX, H   Matrix Market, or dense CSV with or without labels. H is one row or one column.
  partition   One group of indices or labels a line, or a JSON array of groups.
  DATA        CSV or TSV with a header.
  edges       Two column names or indices a line.

Examples
  pathsum marginals J.mtx --potential h.mtx -o marginals.csv
  pathsum marginals J.mtx --partition banded --format json
  pathsum explain J.mtx 1 5 --base 1
  pathsum fit marks.csv --edges edges.csv --format json
`;
