import { hasCode, PathSumError, showList } from '../../core/errors.js';
import { startsOf } from '../../core/lists.js';
import {
  complementOf,
  composed,
  concatenate,
  identityOrder,
  inverseOrder,
  owners,
} from '../graph/adjacency.js';
import { groupingOf, quotientGraph } from '../graph/grouping.js';
import { balance } from '../numerics/balance.js';
import { Flattening } from '../sparse/flattening.js';
import { checkFill, type Entry, RingRows } from '../sparse/ring-rows.js';
import { planLu } from './analysis.js';
import { eliminateChecked, factorizeByLu, nonzeroPart } from './driver.js';

/**
 * J[keep, keep] − J[keep, rest]·J[rest, rest]⁻¹·J[rest, keep], by an elimination that stops before the kept variables.
 * Row k of the result is `keep[k]`.
 */
export function schurComplementOf<T>(given: RingRows<T>, keep: Int32Array): RingRows<T> {
  const { ring, size } = given;
  const rest = complementOf(keep, size);
  const placeOf = inverseOrder(concatenate(rest, keep));
  const count = rest.length;
  const source = nonzeroPart(given);
  const [from, to] = [owners(source.pattern), source.pattern.neighbors].map((list) =>
    composed(placeOf, list),
  );
  const matrix = RingRows.of(ring, size, size, from, to, source.values);
  if (count === 0) return matrix;
  if (keep.length === 0) return factorizeByLu(matrix, {}) && RingRows.of(ring, 0, 0, [], [], []);

  const inside = matrix.filter((i, j) => i < count && j < count);
  const pivotal = new RingRows(
    ring,
    { ...inside.pattern, size: count, start: inside.pattern.start.subarray(0, count + 1) },
    inside.values,
  );
  const { tree, blocks, analysis } = namingRest(rest, () => {
    const balanced = balance(pivotal);
    const columnOfRow = concatenate(balanced.columnOfRow, identityOrder(size).subarray(count));
    const { plan, complete } = planLu(matrix, columnOfRow, {}, { kept: keep.length });
    const fill = plan.boundarySize.reduce(
      (sum, rows, s) => sum + (plan.parent[s] === plan.count - 1 ? rows * rows : 0),
      0,
    );
    checkFill(Math.min(fill, keep.length ** 2), 'keep fewer vertices');
    return eliminateChecked(matrix, pivotal, balanced, complete(), {});
  });

  const [rows, columns]: number[][] = [[], []];
  const values: T[] = [];
  const put = (i: number, j: number, value: T | null) => {
    if (value === null || (i !== j && ring.isZero(value))) return;
    rows.push(i - count);
    columns.push(j - count);
    values.push(value);
  };
  for (const at of analysis.entries.order.subarray(analysis.entries.start[analysis.count]))
    put(analysis.rowOfSlot[at], matrix.pattern.neighbors[at], matrix.values[at]);
  for (const [s, complement] of tree.remainders) {
    const { borderRows, borderColumns } = tree.fronts[s]!;
    borderRows.forEach((i, a) => borderColumns.forEach((j, b) => put(i, j, blocks.get(complement, a, b))));
  }
  return RingRows.of(ring, keep.length, keep.length, rows, columns, values);
}

/** Runs work on the eliminated variables, and words a refusal in the caller's indices. */
function namingRest<Result>(rest: Int32Array, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!hasCode(error, 'NOT_INVERTIBLE') || error.indices.length === 0) throw error;
    const indices = error.indices.map((k) => rest[k]);
    const how = error.reason === 'singular' ? 'singular' : 'singular by its pattern';
    const message = `The part of the matrix that is not kept is ${how}, so there is no Schur complement: it fails at ${showList(indices)}. Keep one of those too.`;
    throw new PathSumError('NOT_INVERTIBLE', message, { cause: error.cause, reason: error.reason, indices });
  }
}

/** The entries of the Schur complement of a matrix of scalars or of blocks, which stores its diagonal. */
export function schurEntries<T>(matrix: RingRows<T>, keep: Int32Array): Entry<T>[] {
  const flattening = new Flattening(matrix);
  const kept = flattening.expand(keep);
  const scalars = flattening.naming(() => schurComplementOf(flattening.scalars, kept));
  const placeOf = new Int32Array(flattening.scalars.size);
  kept.forEach((i, k) => (placeOf[i] = k));
  const start = startsOf(keep.map((p) => flattening.start[p + 1] - flattening.start[p]));
  const pattern = quotientGraph(scalars.pattern, groupingOf(start, identityOrder(kept.length)));
  return Array.from(owners(pattern), (a, at) => {
    const b = pattern.neighbors[at];
    return [a, b, flattening.element(keep[a], keep[b], (i, j) => scalars.at(placeOf[i], placeOf[j]))];
  });
}
