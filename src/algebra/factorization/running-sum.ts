// The sum J + D₁ + D₂ + … of a matrix and its updates. What each addition rounds away is kept and added to the next, so that
// a term that comes and goes leaves no trace. The sizes of the terms are kept too: a diagonal entry that was rounded before
// its edges were taken off is not zero, but it cannot be told from zero.
import { isSingularUpToRounding } from '../dense/divide.js';
import { indexOfLargest, scaleEach, scatterAdd, sumOf } from '../dense/vector.js';
import { filterPattern, identityOrder, owners, reversed } from '../graph/adjacency.js';
import type { TestedFactor } from '../numerics/tested-factor.js';
import type { ResolvedRing } from '../rings/resolved.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { addRows, unionOf } from '../sparse/operations.js';

export interface Terms<T> {
  /** For each entry that an update has changed, its exact sum less its rounded one. */
  readonly lost: CompressedRows<T>;
  /** For each of those, the root of the summed squares of its terms, since their roundings add up like a random walk. */
  readonly sizes: Float64Array;
}

/** The rounded a + b, and what it lacks (Knuth). It holds for each part of an element whose parts add as doubles. */
function twoSum<T>(ring: ResolvedRing<T>, a: T, b: T): [sum: T, error: T] {
  const minus = (x: T, y: T) => ring.add(x, ring.neg(y));
  const sum = ring.add(a, b);
  const taken = minus(sum, a);
  return [sum, ring.add(minus(a, minus(sum, taken)), minus(b, taken))];
}

/** `sum` is J + D with what earlier additions lost, and `change` is what it differs by from J, without zeros. */
export function addChange<T>(
  matrix: CompressedRows<T>,
  given: CompressedRows<T>,
  earlier?: Terms<T>,
): { sum: CompressedRows<T>; change: CompressedRows<T>; terms?: Terms<T> } {
  const { ring } = matrix;
  const d = given.withoutZeros();
  if (d.values.length === 0) return { sum: matrix, change: d, terms: earlier };
  const sum = addRows(matrix, d);
  if (!ring.norm) return { sum, change: d };
  const rowOf = owners(d.pattern);
  const [pattern, slot, earlierSlot] = earlier
    ? unionOf(d.pattern, earlier.lost.pattern)
    : [d.pattern, identityOrder(rowOf.length)];
  const [lost, sizes] = [
    d.values.zeros(pattern.neighbors.length),
    new Float64Array(pattern.neighbors.length),
  ];
  if (earlier) {
    lost.add(earlier.lost.values, 1, earlierSlot);
    scatterAdd(sizes, earlierSlot!, earlier.sizes);
  }
  const changes = d.values.map((term, k) => {
    const [at, i, j] = [slot[k], rowOf[k], d.pattern.neighbors[k]];
    const old = matrix.at(i, j) ?? ring.add(term, ring.neg(term));
    const [rounded, error] = twoSum(ring, old, term);
    if (!(ring.norm!(rounded) < Infinity)) return term;
    const [corrected, rest] = twoSum(ring, rounded, ring.addOrNull(error, lost.get(at))!);
    sizes[at] = Math.hypot(sizes[at] || ring.norm!(old), ring.norm!(term));
    lost.set(at, rest);
    sum.values.set(sum.slotOf(i, j), corrected);
    return ring.add(corrected, ring.neg(old));
  });
  return {
    sum,
    change: d.withValues(changes).withoutZeros(),
    terms: { lost: new CompressedRows(pattern, lost), sizes },
  };
}

/** The test of singularity allows for a few roundings of each entry, so only a greater cancellation adds anything to it. */
const CANCELLED = 4;
/** A probe can underestimate ‖J⁻¹‖, but not by this factor. */
const PROBE_MARGIN = 1e4;

/** A variable that depends on the others, if rounding the terms of the entries that cancelled could make the sum singular. */
export function findCancelledVariable<T>(
  factor: TestedFactor<T>,
  { lost, sizes }: Terms<T>,
): number | undefined {
  const { matrix, scales } = factor;
  const { ring } = matrix;
  const { pattern, slots } = filterPattern(
    lost.pattern,
    // An entry that has become exactly zero was removed, and leaves no doubt.
    (i, j, at) => ring.sizeOf(matrix.at(i, j)) > 0 && sizes[at] > CANCELLED * ring.sizeOf(matrix.at(i, j)),
  );
  if (slots.length === 0) return undefined;
  const mirrored = reversed(pattern);
  const [columnOf, rowOf] = [owners(mirrored), mirrored.neighbors];
  const terms = Float64Array.from(mirrored.source, (at) => sizes[slots[at]]);
  const couldBeSingular = (sensitivity: number) =>
    isSingularUpToRounding(sensitivity, CANCELLED, ring.epsilon);
  const scaled = terms.map(
    (size, at) => size * scales.rowScale[rowOf[at]] * scales.columnScale[columnOf[at]],
  );
  if (!couldBeSingular(PROBE_MARGIN * sumOf(scaled) * factor.first.probe.growth)) return undefined;
  // A change of J[i, j] changes det J by that times Σ[j, i], relative to itself.
  const changes = scaleEach(factor.inverseOn(mirrored).sizes(), terms);
  return couldBeSingular(sumOf(changes)) ? columnOf[indexOfLargest(changes)] : undefined;
}
