// J[keep, keep] − J[keep, rest]·J[rest, rest]⁻¹·J[rest, keep], by an elimination that stops before the kept variables.
import { isRefusal, type OrRefusal, PathSumError, showList } from '../../core/errors.js';
import { complementOf, concatenate, identityOrder, owners } from '../graph/adjacency.js';
import { type Balance, balance } from '../numerics/balance.js';
import { isComplementAccurate } from '../numerics/complement-test.js';
import { timesPowerOfTwo, withExponents } from '../numerics/scaling.js';
import { inaccurate } from '../numerics/tested-factor.js';
import { checkEntryCount, CompressedRows } from '../sparse/compressed-rows.js';
import { pickRows } from '../sparse/operations.js';
import { vectorOf } from '../sparse/typed-vector.js';
import { type EliminationOptions, planLu } from './analysis.js';
import { joinMatrices } from './coprime.js';
import { eliminateTested, Eliminations, nonzeroPart } from './driver.js';
import type { SparseLu } from './factor.js';
import { bySuitableMethod, factorizeByLu, inEachPart } from './in-ring.js';

/** Row k of the result is `keep[k]`. */
export function schurComplementOf<T>(
  given: CompressedRows<T>,
  keep: Int32Array,
): OrRefusal<CompressedRows<T>> {
  const rest = complementOf(keep, given.size);
  const order = concatenate(rest, keep);
  const matrix = pickRows(nonzeroPart(given), order, order);
  if (rest.length === 0) return matrix;
  if (keep.length === 0) {
    const factor = factorizeByLu(matrix, {});
    return isRefusal(factor) ? factor : pickRows(matrix, keep, keep);
  }
  const complement = eliminateLeading(matrix, rest.length);
  return isRefusal(complement) ? inCallersIndices(complement, rest) : complement.withoutZeros(true);
}

/** The complement of the first `count` rows and columns of a matrix without stored zeros. */
function eliminateLeading<T>(matrix: CompressedRows<T>, count: number): OrRefusal<CompressedRows<T>> {
  const { ring, size } = matrix;
  const pivotal = pickRows(matrix, identityOrder(count), identityOrder(count));
  const balanced = balance(pivotal);
  if (isRefusal(balanced)) return balanced;
  const [demands, columnOfRow] = [
    { kept: size - count },
    concatenate(balanced.columnOfRow, identityOrder(size).subarray(count)),
  ];
  const { plan, complete } = planLu(matrix, columnOfRow, {}, demands);
  const fill = plan.boundarySize.reduce(
    (sum, rows, s) => sum + (plan.parent[s] === plan.count - 1 ? rows * rows : 0),
    0,
  );
  checkEntryCount(ring, Math.min(fill, demands.kept ** 2), 'keep fewer vertices', true);

  const direct = (options: EliminationOptions): OrRefusal<CompressedRows<T>> | undefined => {
    const { scaled, exponents } = scaleKept(matrix, pivotal, balanced);
    const tested = eliminateTested(
      new Eliminations({ matrix: scaled, pivotal, balance: balanced, analysis: complete(), options }),
    );
    if (!tested || isRefusal(tested)) return tested;
    const found = tested.firstAccurate((candidate) => {
      const factor = candidate.factor as SparseLu<T>;
      const complement = complementIn(factor, matrix, exponents);
      return isComplementAccurate(candidate, scaled, complement, exponents) ? complement : undefined;
    });
    return found ?? inaccurate('the Schur complement');
  };
  return bySuitableMethod<T, CompressedRows<T>>(
    matrix,
    {},
    {
      demands,
      matching: { columnOfRow },
      direct,
      byPrimes: (factor) => factor.complement((image) => complementIn(image, image.matrix)),
      byParts(parts, residues) {
        const complements = inEachPart(residues, (part) => eliminateLeading(nonzeroPart(part), count));
        return isRefusal(complements) ? complements : joinMatrices(ring, parts, complements);
      },
    },
  );
}

/** For the kept rows and the kept columns, the exponents of the powers of two that they are scaled by. */
type Exponents = readonly [rows: Float64Array, columns: Float64Array];

/** Brings the kept rows and columns to about 1 where they meet the balanced ones. Their own corner is left as it is. */
function scaleKept<T>(matrix: CompressedRows<T>, pivotal: CompressedRows<T>, balanced: Balance) {
  const { ring, size, pattern, magnitudes } = matrix;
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
  const scaled = withExponents(matrix, (i, j) =>
    i < count === j < count ? 0 : i < count ? columns[j - count] : rows[i - count],
  );
  return { scaled, exponents: [rows, columns] as Exponents };
}

/** The corner of the matrix on the kept variables, plus what the top fronts leave there. */
function complementIn<T>(
  { parts }: SparseLu<T>,
  matrix: CompressedRows<T>,
  exponents?: Exponents,
): CompressedRows<T> {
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
    put(analysis.rowOfSlot[at], pattern.neighbors[at], matrix.values.get(at) as T);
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
  return CompressedRows.of(size - count, size - count, rows, columns, vectorOf(ring, values));
}

/** A refusal at some of the eliminated variables, worded in the caller's indices. */
function inCallersIndices(error: PathSumError, rest: Int32Array): PathSumError {
  if (error.indices.length === 0) return error;
  const indices = error.indices.map((k) => rest[k]);
  const how = error.reason === 'singular' ? 'singular' : 'singular by its pattern';
  const message = `The part of the matrix that is not kept is ${how}, so there is no Schur complement: it fails at ${showList(indices)}. Keep one of those too.`;
  return new PathSumError('NOT_INVERTIBLE', message, { cause: error.cause, reason: error.reason, indices });
}
