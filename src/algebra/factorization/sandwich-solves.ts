// Entries of X = J⁻¹·S·J⁻ᴴ by refined solves, which test those of an inversion, mend them, and stand in for them.
import type { ExecutionOptions } from '../../core/execution.js';
import { dot, indexOfLargest } from '../dense/vector.js';
import { type Adjacency, diagonalSlots, identityOrder, reversed } from '../graph/adjacency.js';
import { isAccurate, sensitivityOf } from '../numerics/inverse-tests.js';
import { distance } from '../numerics/residual.js';
import { mendDoubtful, solveBudget } from '../numerics/small-entries.js';
import { inaccurate, TestedFactor } from '../numerics/tested-factor.js';
import { MAX_ERROR, smallErrorOf, STABLE_ROUNDINGS } from '../numerics/tolerances.js';
import { CompressedRows, unitColumn } from '../sparse/compressed-rows.js';
import { absoluteProduct, Vector } from '../sparse/vector.js';

export interface Sandwich<T> {
  readonly factor: TestedFactor<T>;
  readonly s: CompressedRows<T>;
  readonly options: ExecutionOptions;
}

/** Column i of X by two refined solves, J⁻¹·S·yᴴ for row y of J⁻¹, and how its diagonal entry y·S·yᴴ reacts to rounding. */
function solveColumn<T>(solver: TestedFactor<T>, s: CompressedRows<T>, i: number) {
  const { matrix } = solver;
  const { ring } = matrix;
  const [y] = solver.solve([unitColumn(matrix, i)], true);
  const product = s.multiply(y.transposeEach(true));
  const terms = dot(y.sizes(), absoluteProduct(s.pattern, s.magnitudes, y.sizes()));
  const column = terms < Infinity ? solver.solve([product])[0] : product;
  return {
    column,
    diagonal: y.dot(product),
    sensitivity: terms + 2 * sensitivityOf(matrix, y, column),
    /** The sum y·S·yᴴ is itself rounded and may cancel, so its error counts as small beside this. */
    floor: (STABLE_ROUNDINGS * ring.epsilon * terms) / MAX_ERROR,
  };
}

/** The last resort, for a small matrix: X column by column, with more digits where the ring's own do not suffice. */
export function bySolves<T>({ factor, s }: Sandwich<T>, wanted: Adjacency, units: Float64Array): Vector<T> {
  const { ring, size, values } = factor.matrix;
  if (size > solveBudget(factor.matrix).most) throw inaccurate('the sandwich');
  function accurateColumn(i: number, solver?: TestedFactor<T>): Vector<T> {
    if (!solver) throw inaccurate('the sandwich');
    const { column, diagonal, sensitivity, floor } = solveColumn(solver, s, i);
    const difference = distance(ring, column.get(i), diagonal);
    const comparison = { difference, size: units[i] + ring.sizeOf(diagonal) + floor, sensitivity };
    const epsilon = solver.first.factor.epsilon ?? ring.epsilon;
    return floor < Infinity && isAccurate(ring, comparison, epsilon)
      ? column
      : accurateColumn(i, solver.withDigits(epsilon / 2));
  }
  const [entries, byColumn] = [values.zeros(wanted.neighbors.length), reversed(wanted)];
  for (let i = 0; i < size; i++) {
    const column = accurateColumn(i, factor);
    for (let at = byColumn.start[i]; at < byColumn.start[i + 1]; at++)
      entries.set(byColumn.source[at], column.get(byColumn.neighbors[at]));
  }
  return entries;
}

/** The most entries to compare with solves where the two differ. Those solves take about as long as the inversion. */
const MAX_COMPARED = 8;

/**
 * Compares some diagonal entries of X with y·S·yᴴ for their rows y of J⁻¹: the largest, the smallest, and those that differ
 * most from a `twin` with other roundings. `units` has the size that each would have if the scaled J⁻¹ were about 1.
 */
export function agreesWithRows<T>(
  { factor, s }: Sandwich<T>,
  diagonal: Vector<T>,
  units: Float64Array,
  epsilon?: number,
  twin?: Vector<T>,
): boolean {
  const { ring } = factor.matrix;
  const solver = factor.withDigits(epsilon);
  if (!solver) return false;
  const sizes = units.map((unit, i) => ring.sizeOf(diagonal.get(i)) / unit);
  const differences = units.map((unit, i) =>
    twin ? distance(ring, diagonal.get(i), twin.get(i)) / unit / (1 + sizes[i]) : 0,
  );
  const doubtful = identityOrder(units.length)
    .filter((i) => !(differences[i] <= smallErrorOf(ring)))
    .sort((i, j) => differences[j] - differences[i]);
  const stride = Math.ceil(doubtful.length / MAX_COMPARED);
  const extremes = [sizes, sizes.map((size) => size && 1 / size)].map(indexOfLargest);
  return [...new Set([...doubtful.filter((_, k) => k % stride === 0), ...extremes])].every((i) => {
    const { diagonal: expected, sensitivity, floor } = solveColumn(solver, s, i);
    // An entry that overflows is refused when it is read, provided that it does so both ways.
    if (!(floor < Infinity)) return !(ring.sizeOf(diagonal.get(i)) < Infinity);
    const difference = distance(ring, diagonal.get(i), expected);
    const comparison = { difference, size: units[i] + ring.sizeOf(diagonal.get(i)) + floor, sensitivity };
    return isAccurate(ring, comparison, epsilon);
  });
}

/** Replaces the diagonal entries of X on a pattern that have lost their digits. `errors` bounds the absolute error of each. */
export function mendDiagonal<T>(
  { factor, s }: Sandwich<T>,
  wanted: Adjacency,
  entries: Vector<T>,
  errors: Float64Array,
): void {
  const [{ ring }, slots] = [factor.matrix, diagonalSlots(wanted)];
  const relative = errors.map((error, i) => error / ring.sizeOf(entries.get(slots[i])));
  mendDoubtful(factor.matrix, relative, (i) => {
    const { diagonal, sensitivity, floor } = solveColumn(factor, s, i);
    const difference = distance(ring, entries.get(slots[i]), diagonal);
    if (!(floor < Infinity) || isAccurate(ring, { difference, size: ring.sizeOf(diagonal), sensitivity }))
      return false;
    entries.set(slots[i], diagonal);
    return true;
  });
}
