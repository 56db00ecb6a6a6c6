import {
  addScaled,
  exponentOf,
  filled,
  maxNorm,
  nearestPowerOfTwo,
  powerOfTwo,
  roughLogarithms,
  roughPowers,
  scatterAdd,
} from '../dense/vector.js';
import { type Adjacency, composed, inverseOrder, owners, search } from '../graph/adjacency.js';
import type { Matching } from '../graph/matching.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';

/** Powers of two R and C that bring the entries of R·A·C to about 1, and round nothing. */
export interface Scales {
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

export function unitScales(size: number): Scales {
  const ones = new Float64Array(size).fill(1);
  return { rowScale: ones, columnScale: ones };
}

/** The scales of the right-hand side and of the solution, in J·x = b or in x·J = b. */
export function scalesOfSolve(
  { rowScale, columnScale }: Scales,
  isLeft: boolean,
): [inner: Float64Array, outer: Float64Array] {
  return isLeft ? [columnScale, rowScale] : [rowScale, columnScale];
}

/** R·A·C */
export function scaledMatrix<T>(
  matrix: CompressedRows<T>,
  { rowScale, columnScale }: Scales,
): CompressedRows<T> {
  return matrix.ring.norm
    ? matrix.withValues(matrix.values.rescale(matrix.pattern, rowScale, columnScale))
    : matrix;
}

/** The matrix with entry (i, j) times 2^exponent(i, j, slot). */
export function withExponents<T>(
  matrix: CompressedRows<T>,
  exponent: (i: number, j: number, slot: number) => number,
): CompressedRows<T> {
  const { ring, pattern, values } = matrix;
  const rowOf = owners(pattern);
  return matrix.withValues(
    values.map((value, at) => timesPowerOfTwo(ring, value, exponent(rowOf[at], pattern.neighbors[at], at))),
  );
}

/** a·2^exponent, where that power itself may be far out of range. */
export function timesPowerOfTwo<T>(ring: ResolvedRing<T>, a: T, exponent: number): T {
  const step = Math.max(-1000, Math.min(1000, exponent));
  return exponent === 0 ? a : timesPowerOfTwo(ring, ring.scale(a, powerOfTwo(step)), exponent - step);
}

/** Symmetric scales that bring a positive diagonal to about 1. */
export function scaleByDiagonal(diagonal: Float64Array): Scales {
  const scale = new Float64Array(diagonal.length);
  for (let i = 0; i < scale.length; i++)
    // A 2 is as near to 1 as its quarter is, and is left as it is.
    scale[i] =
      diagonal[i] === 2
        ? 1
        : diagonal[i] > 0 && diagonal[i] < Infinity
          ? powerOfTwo(-((exponentOf(diagonal[i]) + 1) >> 1))
          : nearestPowerOfTwo(1 / Math.sqrt(diagonal[i]));
  return { rowScale: scale, columnScale: scale };
}

/**
 * Scales that bring the matched entries to about 1 from both sides, if no other entry is then over 4. That holds for every
 * positive definite matrix, in which only the rounding of the scales to powers of two takes an entry past 1.
 */
export function scalesByMatched(
  { size, start, neighbors }: Adjacency,
  magnitudes: Float64Array,
  matched: Float64Array,
  columnOfRow: Int32Array,
): Scales | undefined {
  const { rowScale } = scaleByDiagonal(matched);
  const columnScale = new Float64Array(size);
  for (let i = 0; i < size; i++) columnScale[columnOfRow[i]] = rowScale[i];
  for (let i = 0; i < size; i++)
    for (let at = start[i]; at < start[i + 1]; at++)
      if (magnitudes[at] * rowScale[i] * columnScale[neighbors[at]] > 4) return undefined;
  return { rowScale, columnScale };
}

/**
 * One scale for all entries, if the matrix is as balancing would leave it: no entry is over `ratio` times the matched one
 * of its row, each row weighs within a quarter of its column, and all rows within a factor of four.
 */
export function commonScale(
  { size, start, neighbors }: Adjacency,
  magnitudes: Float64Array,
  matched: Float64Array,
  ratio: number,
): Scales | undefined {
  const inColumn = scatterAdd(new Float64Array(size), neighbors, magnitudes);
  const isWithin = (a: number, b: number, factor: number) => a < factor * b && b < factor * a;
  for (let i = 0; i < size; i++) {
    let inRow = 0;
    for (let at = start[i]; at < start[i + 1]; at++) {
      if (!(magnitudes[at] < ratio * matched[i])) return undefined;
      inRow += magnitudes[at];
    }
    if (!isWithin(inRow, inColumn[i], 1.25) || !isWithin(inRow, inColumn[0], 4)) return undefined;
  }
  return { ...unitScales(size), rowScale: filled(size, 1 / nearestPowerOfTwo(maxNorm(magnitudes))) };
}

/** Scales within this range can be multiplied together, and with the entries that they are for, without leaving that of doubles. */
const MODERATE_EXPONENT = 400;

/** Scales that bring the largest entry of each row to about 1, and then that of each column, unless one is zero or extreme. */
export function scalesByLargest<T>(matrix: CompressedRows<T>): Scales | undefined {
  const { size, start, neighbors } = matrix.pattern;
  const sizes = matrix.signedMagnitudes;
  const [rowScale, columnScale] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < size; i++) {
    const end = start[i + 1];
    let largest = 0;
    for (let at = start[i]; at < end; at++) if (Math.abs(sizes[at]) > largest) largest = Math.abs(sizes[at]);
    const scale = (rowScale[i] = moderateScaleOf(largest));
    if (scale === 0) return undefined;
    for (let at = start[i]; at < end; at++) {
      const scaled = Math.abs(sizes[at]) * scale;
      if (scaled > columnScale[neighbors[at]]) columnScale[neighbors[at]] = scaled;
    }
  }
  for (let j = 0; j < size; j++)
    if ((columnScale[j] = moderateScaleOf(columnScale[j])) === 0) return undefined;
  return { rowScale, columnScale };
}

/** The power of two that brings a size to between 1 and 2, or 0 if that is not moderate. */
function moderateScaleOf(size: number): number {
  const exponent = exponentOf(size);
  return Math.abs(exponent) <= MODERATE_EXPONENT ? powerOfTwo(-exponent) : 0;
}

/** Each round of Ruiz's method halves the imbalance in bits, so this many settle any. */
const MAX_ROUNDS = 12;

/** Brings the largest entry of each row and column to about 1 (Ruiz). Shifts and `logs` are in bits, and the shifts are used up. */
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
    inColumn.fill(-Infinity);
    for (let i = 0; i < size; i++) {
      let largest = -Infinity;
      for (let at = start[i], end = start[i + 1], shift = rows[i]; at < end; at++) {
        const j = neighbors[at];
        const log = logs[at] + shift + columns[j];
        if (log > largest) largest = log;
        if (log > inColumn[j]) inColumn[j] = log;
      }
      inRow[i] = largest;
    }
    addScaled(rows, -0.5, inRow);
    addScaled(columns, -0.5, inColumn);
  }
  for (const shifts of [rows, columns])
    for (let i = 0; i < size; i++)
      shifts[i] = powerOfTwo(Math.max(-1022, Math.min(1022, Math.round(shifts[i]))));
  return { rowScale: rows, columnScale: columns };
}

/** The sums of the rows and of the columns of F⁻¹·A·F, where F is the diagonal of `factors`. */
function sumBothWays(
  { size, start, neighbors }: Adjacency,
  sizes: Float64Array,
  factors: Float64Array,
  inRow: Float64Array,
  inColumn: Float64Array,
): void {
  inColumn.fill(0);
  for (let i = 0, at = 0; i < size; i++) {
    const reciprocal = 1 / factors[i];
    let sum = 0;
    for (const end = start[i + 1]; at < end; at++) {
      const j = neighbors[at];
      const entry = sizes[at] * factors[j] * reciprocal;
      sum += entry;
      inColumn[j] += entry;
    }
    inRow[i] = sum;
  }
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
  const targets = composed(inverseOrder(columnOfRow), neighbors);
  const exponents = new Float64Array(logs.length);
  for (let i = 0; i < size; i++) {
    const matched = search(neighbors, columnOfRow[i], start[i], start[i + 1]);
    const shift = (rows[i] = -logs[matched] - columns[columnOfRow[i]]);
    for (let at = start[i], end = start[i + 1]; at < end; at++)
      exponents[at] = logs[at] + shift + columns[neighbors[at]];
    exponents[matched] = -Infinity;
  }
  const sizes = roughPowers(exponents);
  const [factors, inRow, inColumn] = [filled(size, 1), new Float64Array(size), new Float64Array(size)];
  for (let round = 0, isUneven = true; isUneven && round < 5 * MAX_ROUNDS; round++) {
    sumBothWays({ size, start, neighbors: targets }, sizes, factors, inRow, inColumn);
    isUneven = false;
    for (let v = 0; v < size; v++) {
      // Below the matched entry, weight does no harm.
      if (inRow[v] <= 1 && inColumn[v] <= 1) continue;
      const ratio = (inRow[v] < 1 ? 1 : inRow[v]) / (inColumn[v] < 1 ? 1 : inColumn[v]);
      // Both ends of an edge move at once, so each goes half the way.
      factors[v] *= Math.sqrt(Math.sqrt(ratio));
      isUneven ||= ratio > 2 || ratio < 0.5;
    }
  }
  const shifts = roughLogarithms(factors);
  for (let v = 0; v < size; v++) {
    rows[v] -= shifts[v];
    columns[columnOfRow[v]] += shifts[v];
  }
}

/** Scales may span this many bits more than the entries do. Beyond that they have multiplied up along a chain. */
const MAX_EXTRA_BITS = 256;

function rangeOf(values: Float64Array): number {
  let [least, most] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k] < least && values[k] > -Infinity) least = values[k];
    if (values[k] > most && values[k] < Infinity) most = values[k];
  }
  return most - least;
}

/** Scales from the dual variables of the matching with the largest product. */
export function scalesByDuals<T>(
  { size, pattern, magnitudes }: CompressedRows<T>,
  { columnOfRow, columnDual }: Matching,
): Scales {
  const logs = roughLogarithms(magnitudes);
  const [rows, columns] = [new Float64Array(size), columnDual.slice()];
  const extra = rangeOf(columns) - MAX_EXTRA_BITS;
  if (extra > 0 && extra > 2 * rangeOf(logs)) columns.fill(0);
  evenOut(pattern, logs, columnOfRow, rows, columns);
  return equilibrate(pattern, logs, rows, columns);
}
