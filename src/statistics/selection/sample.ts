import {
  Block,
  buildBlock,
  denseSource,
  logDeterminant,
  type MatrixLike,
  packedProduct,
  packedTranspose,
  scale,
  SparseMatrix,
  symmetricMatrix,
  toBlock,
} from '../../algebra/index.js';
import { checkNoOverflow, checkPositive, checkVector } from '../../core/arguments.js';
import { invalidInput, PathSumError, show } from '../../core/errors.js';
import { aboutColumns, checkColumnCount, checkNames } from './problem.js';

/** All that the likelihood needs of the data. */
export interface Sample {
  /** With divisor n. */
  readonly covariance: Block;
  readonly mean: Float64Array;
  readonly size: number;
  readonly names?: string[];
}

export function denseSymmetric(input: MatrixLike): Block {
  const matrix = symmetricMatrix(input);
  checkColumnCount(matrix.rows);
  return toBlock(matrix);
}

function sampleFromCovariance(
  input: MatrixLike,
  size: number,
  mean?: ArrayLike<number>,
  columns?: ArrayLike<string>,
): Sample {
  const covariance = denseSymmetric(input);
  return {
    covariance,
    mean: mean === undefined ? new Float64Array(covariance.rows) : checkVector(mean, covariance.rows, 'mean'),
    size: checkPositive(size, 'sampleSize'),
    names: checkNames(columns, covariance.rows),
  };
}

function checkVaried(series: Float64Array[], names?: string[]): void {
  const constant = [...series.keys()].filter((j) => series[j].every((value) => value === series[j][0]));
  if (constant.length > 0)
    throw aboutColumns('INVALID_INPUT', constant, names, 'Column # is constant; leave it out.');
  series.forEach((column, j) => {
    const twin = series.findIndex(
      (other) => other === column || other.every((value, i) => value === column[i]),
    );
    if (twin < j)
      throw aboutColumns('INVALID_INPUT', [twin, j], names, 'The columns # are duplicates; leave one out.');
  });
}

function sampleFromData(data: MatrixLike, columns?: ArrayLike<string>): Sample {
  const source = data instanceof SparseMatrix ? toBlock(data) : data;
  const { rows, columns: count, get } = denseSource(source, 'The data');
  const names = checkNames(columns, checkColumnCount(count));
  if (rows < 2) throw invalidInput(`The data have ${rows} rows; pass at least 2.`);
  const centred = new Block(count, rows);
  const series = Array.from({ length: count }, (_, j) => centred.data.subarray(j * rows, (j + 1) * rows));
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < count; j++) {
      const value = get(i, j);
      if (!Number.isFinite(value))
        throw aboutColumns(
          'INVALID_INPUT',
          [j],
          names,
          `Column # has a missing value in row ${i}: ${show(value)}. Fill it in or remove the row.`,
        );
      series[j][i] = value;
    }
  }
  checkVaried(series, names);

  const mean = new Float64Array(count);
  // The second pass removes the rounding of the first, which matters for data far from zero.
  for (let pass = 0; pass < 2; pass++) {
    series.forEach((column, j) => {
      const shift = column.reduce((sum, value) => sum + value, 0) / rows;
      for (let i = 0; i < rows; i++) column[i] -= shift;
      mean[j] += shift;
    });
  }
  const covariance = packedProduct(null, centred, packedTranspose(centred), 1).part(0);
  checkNoOverflow(scale(covariance.data, 1 / rows));
  return { covariance, mean, size: rows, names };
}

/**
 * What a graphical model is fitted to: `data`, or else `covariance` and `sampleSize`.
 * @category Fitting
 */
export interface SampleInput {
  /** One row for each case: a matrix, or the result of {@link parseTable}, whose names are then used. */
  data?:
    | MatrixLike
    | {
        /** The names of the columns. */
        readonly columns: ArrayLike<string>;
        /** The numbers. */
        readonly data: MatrixLike;
      };
  /** The sample covariance, with divisor n. */
  covariance?: MatrixLike;
  /** n */
  sampleSize?: number;
  /** With `covariance`, the sample mean; zero by default. */
  mean?: ArrayLike<number>;
  /** The names of the columns, for `edges` and for messages. */
  columns?: ArrayLike<string>;
}

export const SAMPLE_OPTIONS = ['data', 'covariance', 'sampleSize', 'mean', 'columns'] as const;

export function sampleOf({ data, covariance, sampleSize, mean, columns }: SampleInput): Sample {
  if (data === undefined && covariance !== undefined)
    return sampleFromCovariance(covariance, sampleSize as number, mean, columns);
  if (
    !data ||
    typeof data !== 'object' ||
    [covariance, sampleSize, mean].some((value) => value !== undefined)
  )
    throw invalidInput('A fit takes data alone, or a covariance with its sampleSize; pass one of the two.');
  return 'data' in data && typeof data.columns === 'object'
    ? sampleFromData(data.data, columns ?? data.columns)
    : sampleFromData(data as MatrixLike, columns);
}

/**
 * The diagonal is enlarged slightly for this test, since a semidefinite covariance that was printed to ten digits may
 * have become indefinite.
 */
export function checkSemidefinite(correlation: Block): void {
  const nudged = buildBlock(
    correlation.rows,
    correlation.rows,
    (i, j) => correlation.get(i, j) + (i === j ? 1e-9 : 0),
  );
  if (!Number.isNaN(logDeterminant(nudged))) return;
  throw new PathSumError(
    'NOT_POSITIVE_DEFINITE',
    'The covariance is indefinite, so no data have it; correct it, or use completeCovariance, which reads only the edges.',
  );
}
