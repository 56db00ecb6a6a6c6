import {
  absolute,
  add,
  filterEntries,
  forEachEntry,
  identityOrder,
  mapEntries,
  type MatrixLike,
  multiply,
  pick,
  product,
  rowLength,
  rowOf,
  SparseMatrix,
  withoutZeros,
} from '../../../algebra/index.js';
import { checkList, checkVector, isList } from '../../../core/arguments.js';
import { invalidInput, PathSumError } from '../../../core/errors.js';
import { zeroMatrix } from '../../arithmetic/sparse.js';
import { Echelon, exactRow, extended, matrixOfRows, NEGLIGIBLE, type TrackedRow } from './echelon.js';

/** Independent vectors, one a row, with the size of the terms behind each entry. */
export interface Basis {
  readonly vectors: SparseMatrix;
  readonly sizes: SparseMatrix;
}

export function exactBasis(vectors: SparseMatrix): Basis {
  return { vectors, sizes: absolute(vectors) };
}

/** The vectors times a matrix, without the entries that are only rounding. */
export function mapBasis({ vectors, sizes }: Basis, map: SparseMatrix): Basis {
  return withoutRounding(product(vectors, map), product(sizes, absolute(map)));
}

function withoutRounding(vectors: SparseMatrix, sizes: SparseMatrix): Basis {
  const isKept = (at: number) => Math.abs(vectors.values[at]) > NEGLIGIBLE * sizes.values[at];
  const filter = (matrix: SparseMatrix, at = 0) => filterEntries(matrix, () => isKept(at++));
  return { vectors: filter(vectors), sizes: filter(sizes) };
}

/** The combinations of some rows that are zero: one for each row that depends on earlier ones, with weight 1 on it. */
export function dependenciesOf({ vectors, sizes }: Basis): Basis {
  const { rows, columns } = vectors;
  const largest = new Float64Array(columns);
  forEachEntry(sizes, (_i, j, size) => (largest[j] = Math.max(largest[j], size)));
  const echelon = Echelon.empty(
    largest.map((size) => 1 / size),
    rows,
  );
  const found: TrackedRow[] = [];
  for (let i = 0; i < rows; i++) {
    const rest = echelon.add(
      extended({ ...rowOf(vectors, i), sizes: rowOf(sizes, i).values }, columns + i, 1, 1),
    );
    if (rest) found.push(rest);
  }
  return withoutRounding(
    matrixOfRows(found, rows, 'values', columns),
    matrixOfRows(found, rows, 'sizes', columns),
  );
}

/** A sum of more terms than this may round by more than `NEGLIGIBLE`, in proportion to their number. */
const LONG_SUM = 4096;

/** The part of a null space that is also in the null space of C. */
export function unseenBy(c: SparseMatrix, basis: Basis): Basis {
  if (basis.vectors.rows === 0 || c.rows === 0) return basis;
  const turned = c.transpose();
  const termSizes = mapEntries(
    turned,
    (_j, i, value) => Math.abs(value) * Math.max(1, rowLength(c, i) / LONG_SUM),
  );
  const weights = dependenciesOf(
    withoutRounding(product(basis.vectors, turned), product(basis.sizes, termSizes)),
  );
  const sizes = add(
    product(absolute(weights.vectors), basis.sizes),
    product(add(weights.sizes, absolute(weights.vectors), -1), absolute(basis.vectors)),
  );
  return withoutRounding(product(weights.vectors, basis.vectors), sizes);
}

/** The rows that do not depend on earlier ones. */
export function independentRows(matrix: SparseMatrix): SparseMatrix {
  const echelon = Echelon.empty(new Float64Array(matrix.columns).fill(1));
  return pick(
    matrix,
    identityOrder(matrix.rows).filter((i) => !echelon.add(exactRow(matrix, i))),
  );
}

/** J·n may miss zero by this much of its terms, which covers vectors that were computed elsewhere. */
const NULL_TOLERANCE = 1e-11;
/** An entry this small beside the largest of its vector, in the units of J, is a zero that was rounded. */
const ROUNDED_ZERO = 1e-15;

/** The caller's null vectors, checked against J. */
export function checkNullSpace(precision: SparseMatrix, input: MatrixLike): SparseMatrix {
  const size = precision.rows;
  if (isList(input))
    Array.from(input, (vector, k) =>
      checkVector(checkList(vector, `nullSpace[${k}]`), size, `nullSpace[${k}]`),
    );
  const vectors = withoutZeros(SparseMatrix.from(input));
  if (vectors.rows === 0) return zeroMatrix(0, size);
  if (vectors.columns !== size)
    throw invalidInput(`The vectors of nullSpace have ${vectors.columns} values; pass ${size}.`);
  for (let k = 0; k < vectors.rows; k++)
    if (rowLength(vectors, k) === 0) throw invalidInput(`nullSpace[${k}] is all zeros; leave it out.`);

  const root = precision.diagonal().map((value) => Math.sqrt(Math.abs(value)));
  const peaks = new Float64Array(vectors.rows);
  forEachEntry(vectors, (k, j, value) => (peaks[k] = Math.max(peaks[k], Math.abs(value) * root[j])));
  const terms = multiply(
    absolute(precision),
    root.map((value) => value && 1 / value),
  );
  forEachEntry(product(vectors, precision), (k, i, value) => {
    if (Math.abs(value) > NULL_TOLERANCE * peaks[k] * terms[i])
      throw new PathSumError(
        'INVALID_INPUT',
        (say) =>
          `${say.option('nullSpace')}[${say.index(k)}] is no null vector: its product with row ${say.index(i)} of the precision is not 0. Correct it or leave it out.`,
      );
  });
  return independentRows(
    filterEntries(
      vectors,
      (k, j, value) => root[j] === 0 || Math.abs(value) * root[j] > ROUNDED_ZERO * peaks[k],
    ),
  );
}
