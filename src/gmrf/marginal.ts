// The distribution of some variables of a field, without the others.
import { checkBytes, DEFAULT_MAX_BYTES } from '../arguments.js';
import { cholesky } from '../cholesky/cholesky.js';
import { combine, kernelOf } from '../dense/basis.js';
import { addScaled, dot, gather, maxNorm, norm } from '../dense/vector.js';
import { membersOf } from '../graph/grouping.js';
import { componentsOf } from '../graph/traversal.js';
import { add, Assembly, forEachEntry, pick, rowOf, withoutZeros } from '../matrix/algebra.js';
import { multiply, type SparseMatrix } from '../matrix/sparse.js';
import { averageWithTranspose } from '../matrix/symmetry.js';
import { SLACK } from './constraints/components.js';
import { NEGLIGIBLE, orthonormalRows } from './constraints/null-space.js';
import { complementOf } from './evidence.js';
import type { Field } from './field.js';
import { LOG_2PI, type Inference } from './inference.js';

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
export function schurComplement(field: Field, keep: Int32Array): Omit<Field, 'constraints'> {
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
  const pulled = multiply(cross.transpose(), factor.solve(gather(field.potential, dropped)));
  const rows = new Int32Array(field.nullSpace.rows).map((_, k) => k);
  return {
    precision: add(pick(precision, keep, keep), averageWithTranspose(fill.build(keep.length)), -1),
    potential: addScaled(gather(field.potential, keep), -1, pulled),
    nullSpace: orthonormalRows(pick(field.nullSpace, rows, keep)),
  };
}

/** Orthonormal directions among the kept variables along which constraints, hard or all, allow no spread. */
function fixedDirections(inference: Inference, keep: Int32Array, onlyHard: boolean): Float64Array[] {
  const placeOf = new Map(Array.from(keep, (v, k) => [v, k]));
  return inference.clusters().flatMap(({ variables, rows: all, hardCount }) => {
    const rows = onlyHard ? all.slice(0, hardCount) : all;
    function* droppedColumns() {
      for (let i = 0; i < variables.length; i++)
        if (!placeOf.has(variables[i])) yield Float64Array.from(rows, (row) => row[i]);
    }
    return kernelOf(droppedColumns(), rows.length, NEGLIGIBLE).map((weights) => {
      const direction = new Float64Array(keep.length);
      combine(rows, weights, variables.length).forEach((value, i) => {
        if (placeOf.has(variables[i])) direction[placeOf.get(variables[i])!] = value;
      });
      return direction;
    });
  });
}

/** Constraints make a marginal dense, so its density comes from its covariance, with the fixed directions filled in. */
export function denseLogDensity(inference: Inference, keep: Int32Array, x: Float64Array): number {
  checkBytes(
    100 * keep.length ** 2,
    DEFAULT_MAX_BYTES,
    'The density of this marginal',
    'Keep fewer variables, or all.',
  );
  const deviation = addScaled(x.slice(), -1, gather(inference.mean(), keep));
  const slack = SLACK * (norm(x) + norm(deviation));
  if (fixedDirections(inference, keep, true).some((direction) => Math.abs(dot(direction, deviation)) > slack))
    return -Infinity;

  const covariance = inference.covariance(keep);
  const fixed = fixedDirections(inference, keep, false);
  const unit = (fixed.length < keep.length && maxNorm(covariance.data)) || 1;
  for (const direction of fixed) {
    addScaled(deviation, -dot(direction, deviation), direction);
    direction.forEach((value, i) =>
      addScaled(covariance.data.subarray(i * keep.length, (i + 1) * keep.length), unit * value, direction),
    );
  }
  const factor = cholesky(covariance);
  const logDeterminant = factor.logDeterminant() - fixed.length * Math.log(unit);
  return (
    -(logDeterminant + (keep.length - fixed.length) * LOG_2PI + dot(deviation, factor.solve(deviation))) / 2
  );
}
