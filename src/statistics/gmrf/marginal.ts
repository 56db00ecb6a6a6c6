// The distribution of some variables of a field, without the others.
import {
  add,
  addScaled,
  Assembly,
  averageWithTranspose,
  cholesky,
  complementOf,
  componentsOf,
  filled,
  forEachEntry,
  gather,
  identityOrder,
  membersOf,
  multiply,
  pick,
  rowOf,
  scatterAdd,
  selection,
  type SparseMatrix,
  stack,
  withoutZeros,
} from '../../algebra/index.js';
import { checkBytes, checkNoOverflow, DEFAULT_MAX_BYTES } from '../../core/arguments.js';
import { logVolume, orthonormalRows } from './constraints/components.js';
import { holds } from './constraints/hard.js';
import { dependenciesOf, exactBasis, independentRows, mapBasis } from './constraints/null-space.js';
import { conditioned, constrained } from './evidence.js';
import { type Field, fieldOf, residualAt } from './field.js';
import { Solution } from './solution.js';

/** The connected pieces of the dropped variables that touch kept ones, each with the kept ones that it touches. */
function piecesOf(precision: SparseMatrix, keep: Int32Array) {
  const dropped = complementOf(keep, precision.rows);
  const pieces = componentsOf(pick(precision, dropped, dropped).pattern);
  const touched = Array.from({ length: pieces.count }, () => new Set<number>());
  forEachEntry(pick(precision, dropped, keep), (d, k) => touched[pieces.groupOf[d]].add(k));
  const live = [...touched.keys()].filter((p) => touched[p].size > 0);
  return live.map((p) => ({
    members: Array.from(membersOf(pieces, p), (d) => dropped[d]),
    border: [...touched[p]],
  }));
}

/** The Schur complement on `keep`. Each piece fills in only its own border, and one solve serves a column of each. */
export function schurComplement(field: Field, keep: Int32Array): Field {
  const precision = withoutZeros(field.precision);
  const pieces = piecesOf(precision, keep);
  const fillBytes = pieces.reduce((sum, { border }) => sum + 100 * border.length ** 2, 0);
  checkBytes(
    fillBytes,
    DEFAULT_MAX_BYTES,
    'The precision of the remaining variables',
    'Marginalize less, or ask only for moments.',
  );
  const dropped = Int32Array.from(pieces.flatMap(({ members }) => members));
  const factor = cholesky(pick(precision, dropped, dropped));
  const cross = pick(precision, dropped, keep);
  const pieceOf = pieces.flatMap((piece) => piece.members.map(() => piece));

  const fill = new Assembly();
  for (let layer = 0; pieces.some(({ border }) => layer < border.length); layer++) {
    const columnOf = (d: number) => pieceOf[d].border[layer];
    const x = factor.solve(
      new Float64Array(dropped.length).map((_, d) =>
        columnOf(d) === undefined ? 0 : cross.get(d, columnOf(d)),
      ),
    );
    const sums = new Map<number, number>();
    x.forEach((value, d) => {
      if (columnOf(d) === undefined) return;
      const { indices, values } = rowOf(cross, d);
      indices.forEach((k, at) => sums.set(k, (sums.get(k) ?? 0) + values[at] * value));
      if (pieceOf[d + 1] === pieceOf[d]) return;
      sums.forEach((sum, k) => fill.add(k, columnOf(d), sum));
      sums.clear();
    });
  }
  const potential = residualAt(field, field.terms).hi;
  const pulled = multiply(cross.transpose(), factor.solve(gather(potential, dropped)));
  const structure = add(pick(precision, keep, keep), averageWithTranspose(fill.build(keep.length)), -1);
  const nullVectors = independentRows(
    mapBasis(field.nullSpace, selection(keep, precision.rows).transpose()).vectors,
  );
  return {
    ...fieldOf([{ structure, factors: filled(keep.length, 1), source: 'caller' }], nullVectors),
    linear: addScaled(gather(potential, keep), -1, pulled),
  };
}

/** The combinations of some rows that involve kept variables alone. */
function fixedDirections(rows: SparseMatrix, keep: Int32Array): SparseMatrix {
  const all = identityOrder(rows.rows);
  const weights = dependenciesOf(exactBasis(pick(rows, all, complementOf(keep, rows.columns))));
  return mapBasis(weights, pick(rows, all, keep)).vectors;
}

/** p(x) = p(x, z) / p(z | x), at the mean z of the dropped variables given x. No Schur complement is formed. */
export function marginalLogDensity(solution: Solution, keep: Int32Array, point: Float64Array): number {
  const { field, rows, size } = solution;
  const mean = gather(solution.mean().value.hi, keep);
  const hard = fixedDirections(rows.hard, keep);
  if (!holds(hard, multiply(hard, mean), point, solution.spreadAt(point, keep))) return -Infinity;

  // The density is constant along what the flat directions fix, so x moves onto the set where they hold.
  const fixed = fixedDirections(stack(rows.hard, rows.flat), keep);
  const across = orthonormalRows(fixed);
  const x = addScaled(
    point.slice(),
    -1,
    multiply(across.transpose(), multiply(across, addScaled(point.slice(), -1, mean))),
  );
  const held = constrained(
    field,
    rows.flat,
    rows.values.hi.slice(rows.hard.rows, rows.hard.rows + rows.flat.rows),
  );
  const unchecked = { ...held.constraints, sizes: filled(held.constraints.sizes.length, Infinity) };
  const rest = new Solution(conditioned({ ...held, constraints: unchecked }, keep, x));

  const [dropped, z] = [complementOf(keep, size), rest.mean().value];
  const whole = {
    hi: scatterAdd(scatterAdd(new Float64Array(size), keep, x), dropped, z.hi),
    lo: scatterAdd(new Float64Array(size), dropped, z.lo),
  };
  return checkNoOverflow([
    solution.logPeakOfRows() - solution.energyAbove(whole) - rest.logPeakOfRows() - logVolume(fixed),
  ])[0];
}
