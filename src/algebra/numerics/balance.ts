// Chooses a column for each row, and units in which those entries are about 1 and no others are much larger. The
// matching with the largest product does not depend on the units of rows or columns, and its dual variables undo them.
import { type OrRefusal, PathSumError, showList } from '../../core/errors.js';
import { nearestPowerOfTwo, roughLogarithms } from '../dense/vector.js';
import { type Adjacency, compress, identityOrder, neighborsOf, owners, search } from '../graph/adjacency.js';
import { cheapestMatching, HallViolator, type Matching } from '../graph/matching.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { isClearlyDominant } from './dominance.js';
import { commonScale, type Scales, scalesByDuals, scalesByMatched, unitScales } from './scaling.js';

/** A column for each row, and the way to the scales that go with it. */
export interface Balance {
  readonly columnOfRow: Int32Array;
  /** Whether each matched entry clearly exceeds the rest of its row, which proves the matrix nonsingular. */
  readonly isDominant: boolean;
  /** The scales for the matrix, or for a part of it that has all the matched entries. */
  scalesFor<T>(part: CompressedRows<T>): Scales;
}

/** The diagonal counts this many bits more in a matching, since every entry that is moved onto it adds fill. */
const DIAGONAL_BITS = 7;

function structurallySingular({ rows }: HallViolator): PathSumError {
  return new PathSumError(
    'NOT_INVERTIBLE',
    (say) =>
      rows.length === 1
        ? `The matrix is singular by its pattern: row ${say.index(rows[0])} is all zeros. Remove that variable or give it a value.`
        : `The matrix is singular by its pattern, whatever its values: the ${rows.length} rows ${showList(rows.map((i) => say.index(i)))} have entries in only ${rows.length - 1} of the columns. Add an entry to one of them, or remove one.`,
    { indices: rows, reason: 'structurally-singular' },
  );
}

function matchLargest(
  { size, start, neighbors }: Adjacency,
  magnitudes: Float64Array,
): Matching | HallViolator {
  const costs = roughLogarithms(magnitudes);
  for (let i = 0; i < size; i++)
    for (let at = start[i], end = start[i + 1]; at < end; at++)
      costs[at] = -costs[at] - (neighbors[at] === i ? DIAGONAL_BITS : 0);
  return cheapestMatching({ size, start, neighbors }, costs);
}

/**
 * Opaque elements stay on the diagonal wherever it has an entry, or gets one when a neighbour is eliminated. Only the
 * other rows are matched, among themselves.
 */
function matchOpaque<T>(matrix: CompressedRows<T>): Int32Array {
  const { pattern, magnitudes, size } = matrix;
  const hasEntry = (i: number, j: number) =>
    magnitudes[search(pattern.neighbors, j, pattern.start[i], pattern.start[i + 1])] > 0;
  const stays = Uint8Array.from({ length: size }, (_, v) => Number(hasEntry(v, v)));
  const queue = Array.from(identityOrder(size).filter((v) => stays[v] === 1));
  for (const v of queue)
    for (const w of neighborsOf(pattern, v))
      if (!stays[w] && hasEntry(v, w) && hasEntry(w, v)) stays[queue[queue.push(w) - 1]] = 1;
  const [from, to] = [[...queue], [...queue]];
  owners(pattern).forEach((i, at) => {
    const j = pattern.neighbors[at];
    if (!stays[i] && !stays[j] && magnitudes[at] > 0) to[from.push(i) - 1] = j;
  });
  const allowed = compress(size, size, from, to);
  const matching = cheapestMatching(allowed, new Float64Array(allowed.neighbors.length));
  return matching instanceof HallViolator ? identityOrder(size) : matching.columnOfRow;
}

/** The balance of a matrix whose matched entries are so large that a simple scaling is as good as any. */
function plainBalance<T>(matrix: CompressedRows<T>, columnOfRow: Int32Array): Balance | undefined {
  const { ring, size, pattern, magnitudes } = matrix;
  const { start, neighbors } = pattern;
  const matched = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const slot = search(neighbors, columnOfRow[i], start[i], start[i + 1]);
    if (slot < 0 || (matched[i] = magnitudes[slot]) === 0) return undefined;
  }
  const isDominant = isClearlyDominant(matrix, columnOfRow);
  const scales = !ring.norm
    ? unitScales(size)
    : isDominant
      ? { ...unitScales(size), rowScale: matched.map((value) => nearestPowerOfTwo(1 / value)) }
      : (scalesByMatched(pattern, magnitudes, matched, columnOfRow) ??
        commonScale(pattern, magnitudes, matched, 2 ** DIAGONAL_BITS));
  return scales && { columnOfRow, isDominant, scalesFor: () => scales };
}

/** It is refused if the matrix is singular by its pattern. */
export function balance<T>(matrix: CompressedRows<T>): OrRefusal<Balance> {
  const { ring, size, pattern, magnitudes } = matrix;
  const unscaled = (columnOfRow: Int32Array) => ({
    columnOfRow,
    isDominant: false,
    scalesFor: () => unitScales(size),
  });
  // Among opaque blocks of unequal sizes, one can stand in for several, so a matching proves nothing.
  for (let v = 1; ring.shape && v < size; v++)
    if (ring.shape(matrix.at(v, v)!)[0] !== ring.shape(matrix.at(0, 0)!)[0])
      return unscaled(identityOrder(size));
  const plain = plainBalance(matrix, identityOrder(size));
  if (plain) return plain;
  const matching = matchLargest(pattern, magnitudes);
  if (matching instanceof HallViolator) return structurallySingular(matching);
  if (!ring.norm && ring.isOpaque) return unscaled(matchOpaque(matrix));
  const { columnOfRow } = matching;
  return (
    plainBalance(matrix, columnOfRow) ?? {
      columnOfRow,
      isDominant: false,
      scalesFor: (part) => scalesByDuals(part, matching),
    }
  );
}
