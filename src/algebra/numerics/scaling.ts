import { type PathSumError, refusal, showList } from '../../core/errors.js';
import { addScaled, filled, maxNorm, nearestPowerOfTwo, scatterAdd } from '../dense/vector.js';
import { type Adjacency, identityOrder, inverseOrder, search } from '../graph/adjacency.js';
import { cheapestMatching, Shortage } from '../graph/matching.js';
import { CLEAR_DOMINANCE, dominanceOf } from '../matrix/dominance.js';
import type { RingMatrix } from '../matrix/ring-matrix.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { scaled } from '../rings/defaults.js';
import type { Ring } from '../rings/ring.js';

/** Powers of two R and C that bring the entries of R·A·C to about 1, and round nothing. */
export interface Scales {
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

function unitScales(size: number): Scales {
  const ones = new Float64Array(size).fill(1);
  return { rowScale: ones, columnScale: ones };
}

/** a·first·second, for two powers of two whose product may be out of range. */
export function rescale<T>(ring: Ring<T>, a: T, first: number, second: number): T {
  const both = first * second;
  return both > 1e-300 && both < 1e300 ? scaled(ring, a, both) : scaled(ring, scaled(ring, a, first), second);
}

/** x ∘ factors, in `result`, which may be x. */
export function scaleVector<T>(
  ring: Ring<T>,
  x: ArrayLike<T | null>,
  factors: Float64Array,
  result = new Array<T | null>(x.length),
): (T | null)[] {
  for (let i = 0; i < x.length; i++) {
    const value = x[i];
    result[i] = value === null ? null : scaled(ring, value, factors[i]);
  }
  return result;
}

/** Symmetric scales that bring a positive diagonal to about 1. */
export function scaleByDiagonal(diagonal: Float64Array): Scales {
  const scale = new Float64Array(diagonal.length);
  for (let i = 0; i < scale.length; i++)
    scale[i] =
      diagonal[i] >= 0.5 && diagonal[i] <= 2
        ? 1
        : diagonal[i] === diagonal[i - 1]
          ? scale[i - 1]
          : nearestPowerOfTwo(1 / Math.sqrt(diagonal[i]));
  return { rowScale: scale, columnScale: scale };
}

/** The size of each entry. In an exact ring that is 1, unless it is zero. */
export function magnitudesOf<T>(matrix: RingMatrix<T>): Float64Array {
  const { ring, values } = matrix;
  const magnitudes = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++)
    magnitudes[at] = ring.norm ? ring.norm(values[at]) : ring.isZero(values[at]) ? 0 : 1;
  return magnitudes;
}

function structurallySingular({ rows }: Shortage): PathSumError {
  return refusal(
    'NOT_INVERTIBLE',
    (say) =>
      rows.length === 1
        ? `The matrix is singular: row ${say.index(rows[0])} is all zeros. Remove that variable or give it a value.`
        : `The matrix is singular whatever its values: the ${rows.length} rows ${showList(rows.map((i) => say.index(i)))} have entries in only ${rows.length - 1} of the columns. Add an entry to one of them, or remove one.`,
    { indices: rows, reason: 'structurally-singular' },
  );
}

/** The diagonal counts this many bits more in a matching: every entry that is moved onto it adds fill. */
const DIAGONAL_BITS = 7;
/** Each round of Ruiz's method halves the imbalance in bits, so this many settle any. */
const MAX_ROUNDS = 12;

/** Brings the largest entry of each row and column to about 1 (Ruiz). Shifts and `logs` are in bits. */
function equilibrate(
  { size, start, neighbors }: Adjacency,
  logs: Float64Array,
  rows: Float64Array,
  columns: Float64Array,
): Scales {
  const [inRow, inColumn] = [new Float64Array(size), new Float64Array(size)];
  for (
    let round = 0;
    round < MAX_ROUNDS && (round === 0 || Math.max(maxNorm(inRow), maxNorm(inColumn)) > 1);
    round++
  ) {
    inRow.fill(-Infinity);
    inColumn.fill(-Infinity);
    for (let i = 0; i < size; i++) {
      for (let at = start[i]; at < start[i + 1]; at++) {
        const log = logs[at] + rows[i] + columns[neighbors[at]];
        if (log > inRow[i]) inRow[i] = log;
        if (log > inColumn[neighbors[at]]) inColumn[neighbors[at]] = log;
      }
    }
    addScaled(rows, -0.5, inRow);
    addScaled(columns, -0.5, inColumn);
  }
  const [rowScale, columnScale] = [rows, columns].map((shifts) =>
    shifts.map((shift) => nearestPowerOfTwo(2 ** shift)),
  );
  return { rowScale, columnScale };
}

/**
 * The matched entries leave one scale for each vertex free, which moves weight between its row and its column. Evening
 * the two out (Osborne) keeps chains of one-way edges from multiplying up. Shifts and `logs` are in bits.
 */
function evenOut(
  { size, start, neighbors }: Adjacency,
  logs: Float64Array,
  columnOfRow: Int32Array,
  rows: Float64Array,
  columns: Float64Array,
): void {
  const vertexOf = inverseOrder(columnOfRow);
  const sizes = new Float64Array(logs.length);
  for (let i = 0; i < size; i++) {
    const matched = search(neighbors, columnOfRow[i], start[i], start[i + 1]);
    rows[i] = -logs[matched] - columns[columnOfRow[i]];
    for (let at = start[i]; at < start[i + 1]; at++)
      if (at !== matched) sizes[at] = Math.exp(Math.LN2 * (logs[at] + rows[i] + columns[neighbors[at]]));
  }
  const [factors, inRow, inColumn] = [
    new Float64Array(size).fill(1),
    new Float64Array(size),
    new Float64Array(size),
  ];
  for (let round = 0, isUneven = true; isUneven && round < 5 * MAX_ROUNDS; round++) {
    inRow.fill(0);
    inColumn.fill(0);
    for (let i = 0; i < size; i++) {
      for (let at = start[i]; at < start[i + 1]; at++) {
        const v = vertexOf[neighbors[at]];
        const entry = (sizes[at] * factors[v]) / factors[i];
        inRow[i] += entry;
        inColumn[v] += entry;
      }
    }
    isUneven = false;
    for (let v = 0; v < size; v++) {
      // Both ends of an edge move at once, so each goes half the way. Below the matched entry, weight does no harm.
      const ratio = Math.max(1, inRow[v]) / Math.max(1, inColumn[v]);
      factors[v] *= Math.sqrt(Math.sqrt(ratio));
      isUneven ||= ratio > 2 || ratio < 0.5;
    }
  }
  factors.forEach((factor, v) => {
    rows[v] -= Math.log2(factor);
    columns[columnOfRow[v]] += Math.log2(factor);
  });
}

/**
 * The size of the entries, if the matrix is as a matching would leave it: no diagonal entry is worth moving, and all
 * rows and columns weigh about the same.
 */
function commonUnit({ size, start, neighbors }: Adjacency, magnitudes: Float64Array): number | undefined {
  const [inRow, inColumn] = [
    new Float64Array(size),
    scatterAdd(new Float64Array(size), neighbors, magnitudes),
  ];
  for (let i = 0; i < size; i++) {
    let [diagonal, largest] = [0, 0];
    for (let at = start[i]; at < start[i + 1]; at++) {
      if (neighbors[at] === i) diagonal = magnitudes[at];
      if (magnitudes[at] > largest) largest = magnitudes[at];
      inRow[i] += magnitudes[at];
    }
    const isEven =
      inRow[i] < 1.25 * inColumn[i] &&
      inColumn[i] < 1.25 * inRow[i] &&
      inRow[i] < 4 * inRow[0] &&
      inRow[0] < 4 * inRow[i];
    if (!isEven || !(diagonal * 2 ** DIAGONAL_BITS > largest)) return undefined;
  }
  return nearestPowerOfTwo(maxNorm(magnitudes));
}

/** Scales, and for each row a column where it has a large entry. */
export interface Balance extends Scales {
  readonly columnOfRow: Int32Array;
  /** Whether each diagonal entry clearly exceeds the rest of its row, which proves the matrix regular. */
  readonly isDominant: boolean;
}

/**
 * The matching with the largest product does not depend on the units of rows or columns, and its prices undo them.
 * @throws `NOT_INVERTIBLE` if the matrix is structurally singular.
 */
export function balance<T>(matrix: RingMatrix<T>): Balance {
  const { ring, size, pattern } = matrix;
  const identity = { ...unitScales(size), columnOfRow: identityOrder(size), isDominant: false };
  // Among blocks of unequal sizes, one can stand in for several.
  for (let v = 1; ring.shape && v < size; v++)
    if (ring.shape(matrix.at(v, v)!)[0] !== ring.shape(matrix.at(0, 0)!)[0]) return identity;
  const magnitudes = magnitudesOf(matrix);
  const isDominant = !!ring.norm && !ring.shape && dominanceOf(pattern, magnitudes) > CLEAR_DOMINANCE;
  if (isDominant) {
    const diagonal = new SparseMatrix(size, pattern, magnitudes).diagonal();
    return { ...identity, rowScale: diagonal.map((value) => nearestPowerOfTwo(1 / value)), isDominant };
  }
  const unit = commonUnit(pattern, magnitudes);
  if (unit) return { ...identity, rowScale: filled(size, ring.norm ? 1 / unit : 1) };
  const logs = magnitudes.map(Math.log2);
  const costs = new Float64Array(logs.length);
  for (let i = 0; i < size; i++)
    for (let at = pattern.start[i]; at < pattern.start[i + 1]; at++)
      costs[at] = -logs[at] - (pattern.neighbors[at] === i ? DIAGONAL_BITS : 0);
  const matching = cheapestMatching(pattern, costs);
  if (matching instanceof Shortage) throw structurallySingular(matching);
  const { columnOfRow, rowPrice, columnPrice } = matching;
  if (!ring.norm) return { ...identity, columnOfRow };
  evenOut(pattern, logs, columnOfRow, rowPrice, columnPrice);
  return { ...equilibrate(pattern, logs, rowPrice, columnPrice), columnOfRow, isDominant };
}
