// J[keep, keep] − J[keep, rest]·J[rest, rest]⁻¹·J[rest, keep], by an elimination that stops before the kept variables.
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
import { type Balance, balance } from '../numerics/balance.js';
import { isComplementAccurate } from '../numerics/complement-test.js';
import { timesPowerOfTwo } from '../numerics/scaling.js';
import { inaccurate } from '../numerics/tested-factor.js';
import { Flattening } from '../sparse/flattening.js';
import { checkFill, type Entry, RingRows } from '../sparse/ring-rows.js';
import { type EliminationOptions, planLu } from './analysis.js';
import { joinMatrices } from './coprime.js';
import { eliminateTested, nonzeroPart } from './driver.js';
import type { SparseLu } from './factor.js';
import { bySuitableMethod, factorizeByLu, inPart } from './in-ring.js';

/** Row k of the result is `keep[k]`. */
export function schurComplementOf<T>(given: RingRows<T>, keep: Int32Array): RingRows<T> {
  const { ring, size } = given;
  const rest = complementOf(keep, size);
  const placeOf = inverseOrder(concatenate(rest, keep));
  const source = nonzeroPart(given);
  const [from, to] = [owners(source.pattern), source.pattern.neighbors].map((list) =>
    composed(placeOf, list),
  );
  const matrix = RingRows.of(ring, size, size, from, to, source.values);
  if (rest.length === 0) return matrix;
  if (keep.length === 0) return factorizeByLu(matrix, {}) && RingRows.of(ring, 0, 0, [], [], []);
  const complement = namingRest(rest, () => eliminateLeading(matrix, rest.length));
  return complement.filter((i, j, at) => i === j || !ring.isZero(complement.values[at]));
}

/** The complement of the first `count` rows and columns of a matrix without stored zeros. */
function eliminateLeading<T>(matrix: RingRows<T>, count: number): RingRows<T> {
  const { ring, size } = matrix;
  const inside = matrix.filter((i, j) => i < count && j < count);
  const pattern = { ...inside.pattern, size: count, start: inside.pattern.start.subarray(0, count + 1) };
  const pivotal = new RingRows(ring, pattern, inside.values);
  const balanced = balance(pivotal);
  const [demands, columnOfRow] = [
    { kept: size - count },
    concatenate(balanced.columnOfRow, identityOrder(size).subarray(count)),
  ];
  const { plan, complete } = planLu(matrix, columnOfRow, {}, demands);
  const fill = plan.boundarySize.reduce(
    (sum, rows, s) => sum + (plan.parent[s] === plan.count - 1 ? rows * rows : 0),
    0,
  );
  checkFill(Math.min(fill, demands.kept ** 2), 'keep fewer vertices');

  function direct(options: EliminationOptions): RingRows<T> | undefined {
    const { scaled, exponents } = scaleKept(matrix, pivotal, balanced);
    const tested = eliminateTested({
      matrix: scaled,
      pivotal,
      balance: balanced,
      analysis: complete(),
      options,
    });
    const found = tested?.firstAccurate((candidate) => {
      const factor = candidate.factor as SparseLu<T>;
      const complement = complementIn(factor, matrix, exponents);
      return isComplementAccurate(candidate, scaled, complement, exponents) ? complement : undefined;
    });
    if (tested && !found) throw inaccurate('the Schur complement');
    return found;
  }
  return bySuitableMethod<T, RingRows<T>>(
    matrix,
    {},
    {
      demands,
      columnOfRow: () => columnOfRow,
      direct,
      byPrimes: (factor) => factor.complement((image) => complementIn(image, image.matrix)),
      byParts: (parts, residues) =>
        joinMatrices(
          ring,
          parts,
          residues.map((part) => inPart(part, () => eliminateLeading(nonzeroPart(part), count))),
        ),
    },
  );
}

/** For the kept rows and the kept columns, the exponents of the powers of two that they are scaled by. */
type Exponents = readonly [rows: Float64Array, columns: Float64Array];

/** Brings the kept rows and columns to about 1 where they meet the balanced ones. Their own corner is left as it is. */
function scaleKept<T>(matrix: RingRows<T>, pivotal: RingRows<T>, balanced: Balance) {
  const { ring, size, pattern, values, magnitudes } = matrix;
  if (!ring.norm) return { scaled: matrix };
  const [count, rowOf, { rowScale, columnScale }] = [
    pivotal.size,
    owners(pattern),
    balanced.scalesFor(pivotal),
  ];
  const least = [0, 1].map(() => new Float64Array(size - count).fill(Infinity));
  pattern.neighbors.forEach((j, at) => {
    const i = rowOf[at];
    if (i < count === j < count) return;
    const [list, k, scale] =
      i < count ? [least[1], j - count, rowScale[i]] : [least[0], i - count, columnScale[j]];
    list[k] = Math.min(list[k], -Math.round(Math.log2(magnitudes[at]) + Math.log2(scale)));
  });
  const [rows, columns] = least.map((list) => list.map((exponent) => (exponent < Infinity ? exponent : 0)));
  const scaled = Array.from(pattern.neighbors, (j, at) => {
    const i = rowOf[at];
    return i < count === j < count
      ? values[at]
      : timesPowerOfTwo(ring, values[at], i < count ? columns[j - count] : rows[i - count]);
  });
  return { scaled: new RingRows(ring, pattern, scaled), exponents: [rows, columns] as Exponents };
}

/** The corner of the matrix on the kept variables, plus what the top fronts leave there. */
function complementIn<T>({ parts }: SparseLu<T>, matrix: RingRows<T>, exponents?: Exponents): RingRows<T> {
  const { tree, blocks, analysis } = parts;
  const { ring, size, pattern } = matrix;
  const count = analysis.fronts.firstColumn[analysis.count];
  const [rows, columns]: number[][] = [[], []];
  const values: T[] = [];
  const put = (i: number, j: number, value: T) => (
    rows.push(i - count),
    columns.push(j - count),
    values.push(value)
  );
  for (const at of analysis.entries.order.subarray(analysis.entries.start[analysis.count]))
    put(analysis.rowOfSlot[at], pattern.neighbors[at], matrix.values[at]);
  for (const [s, complement] of tree.remainders) {
    const { borderRows, borderColumns } = tree.fronts[s]!;
    borderRows.forEach((i, a) =>
      borderColumns.forEach((j, b) => {
        const value = blocks.get(complement, a, b);
        const exponent = exponents ? -exponents[0][i - count] - exponents[1][j - count] : 0;
        if (value !== null) put(i, j, timesPowerOfTwo(ring, value, exponent));
      }),
    );
  }
  return RingRows.of(ring, size - count, size - count, rows, columns, values);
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
