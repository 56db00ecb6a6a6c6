import { checkNoOverflow } from '../../arguments.js';
import { buildBlock, type Block } from '../../dense/block.js';
import { addScaled, maxNorm, scaleEach } from '../../dense/vector.js';
import { hasCode, PathSumError, showList, unlessRefused } from '../../errors.js';
import { membersOf, type Grouping } from '../../graph/grouping.js';
import { findNullVariable, isDiagonallyDominant, probeVector } from '../../matrix/conditioning.js';
import { multiply, structureOf, type SparseMatrix } from '../../matrix/sparse.js';
import { blockLayout, scalarLayout, type Layout } from './layout.js';
import { mergeBadPivots, STRICT_GROWTH } from './merging.js';
import { PathSum, type PathSumOptions } from '../path-sum.js';
import { equilibrate, scaleByDiagonal, type Scaled } from './scaling.js';

export interface InverseOptions extends PathSumOptions {
  readonly maxBytes: number;
}

/** A⁻¹ = C·(R·A·C)⁻¹·R, by a path-sum on the scaled blocks. */
export class RealInverse {
  readonly sum: PathSum<unknown>;
  private readonly layout: Layout<unknown>;

  constructor(
    readonly scaled: Scaled,
    readonly grouping: Grouping,
    definite: boolean,
    readonly options: InverseOptions,
  ) {
    this.layout =
      grouping.count === grouping.size
        ? scalarLayout(scaled, grouping, definite)
        : blockLayout(scaled, grouping, definite, options.maxBytes);
    this.sum = new PathSum(this.layout.matrix, options);
    this.sum.sweep();
  }

  /** Entry (i, j) of A⁻¹, from the element that holds it. */
  read(element: unknown, i: number, j: number): number {
    if (element === null) return 0;
    const { placeOf } = this.grouping;
    return (
      this.layout.read(element, placeOf[i], placeOf[j]) * this.scaled.columnScale[i] * this.scaled.rowScale[j]
    );
  }

  /** An element at (p, q), in the caller's units. */
  toBlock(element: unknown, p: number, q: number): Block {
    const [rows, columns] = [membersOf(this.grouping, p), membersOf(this.grouping, q)];
    const block = buildBlock(rows.length, columns.length, (a, b) => this.read(element, rows[a], columns[b]));
    checkNoOverflow(block.data);
    return block;
  }

  /** An element that is a share of a pivot of group p, and so has the units of A itself. */
  toPivot(element: unknown, p: number): Block {
    const { rowScale, columnScale } = this.scaled;
    const members = membersOf(this.grouping, p);
    const entry = (a: number, b: number) =>
      this.layout.read(element, a, b) / rowScale[members[a]] / columnScale[members[b]];
    return buildBlock(members.length, members.length, entry);
  }

  diagonal(): Float64Array {
    const blocks = this.sum.rawDiagonal();
    const diagonal = new Float64Array(this.grouping.size);
    for (let i = 0; i < diagonal.length; i++) diagonal[i] = this.read(blocks[this.grouping.groupOf[i]], i, i);
    return checkNoOverflow(diagonal);
  }

  solve(b: Float64Array): Float64Array {
    const { grouping, layout } = this;
    const x = scaleEach(b.slice(), this.scaled.rowScale);
    const parts = new Array<unknown>(grouping.count);
    for (let p = 0; p < grouping.count; p++) parts[p] = layout.part(x, p);
    const solved = this.sum.rawSolve(parts);
    for (let i = 0; i < x.length; i++)
      x[i] = layout.read(solved[grouping.groupOf[i]], grouping.placeOf[i], 0);
    return scaleEach(x, this.scaled.columnScale);
  }
}

function singular(variable: number, cause?: unknown): PathSumError {
  const message = `The matrix is singular, at least up to rounding: variable ${variable} depends on the others. Remove or fix such a variable; for an intrinsic model, give Gmrf its nullSpace.`;
  return new PathSumError('NOT_INVERTIBLE', message, { cause, indices: [variable] });
}

/** A matrix can be singular up to rounding although no single pivot was. */
function nullVariableOf(inverse: RealInverse): number {
  const { matrix, rowScale, columnScale } = inverse.scaled;
  if (isDiagonallyDominant(matrix, 1e-9)) return -1;
  const solve = (b: Float64Array) => inverse.solve(b);
  const solveTransposed = (b: Float64Array) => {
    if (matrix.isSymmetric()) return solve(b);
    const turned = { matrix: matrix.transpose(), rowScale: columnScale, columnScale: rowScale };
    return new RealInverse(turned, inverse.grouping, false, {
      ...inverse.options,
      maxGrowth: Infinity,
    }).solve(b);
  };
  return findNullVariable(matrix, { solve, solveTransposed, rowScale, columnScale });
}

function checkRegular(inverse: RealInverse): RealInverse {
  const variable = nullVariableOf(inverse);
  if (variable >= 0) throw singular(variable);
  return inverse;
}

/** Around a cycle the sum multiplies explicit inverses, whose errors add up. One refinement step measures them. */
function checkCycles(inverse: RealInverse): RealInverse {
  if (inverse.sum.sweep().loopy.size === 0) return inverse;
  const { matrix, columnScale } = inverse.scaled;
  const x = scaleEach(probeVector(matrix.rows), columnScale);
  const error = addScaled(inverse.solve(multiply(matrix, x)), -1, x).map(
    (value, i) => value / columnScale[i],
  );
  if (maxNorm(error) <= 1e-6) return inverse;
  throw new PathSumError(
    'NOT_INVERTIBLE',
    `On this partition the path-sum has errors of ${maxNorm(error).toExponential(0)}: the matrix is ill-conditioned and the block graph has cycles. Use treePartition(J).`,
  );
}

/** The inverse of a symmetric positive definite matrix; for any other symmetric one, a variable at which it fails. */
export function invertDefinite(
  matrix: SparseMatrix,
  grouping: Grouping,
  options: InverseOptions,
): RealInverse | number {
  const scaled = scaleByDiagonal(matrix);
  if (typeof scaled === 'number') return scaled;
  let inverse: RealInverse;
  try {
    inverse = new RealInverse(scaled, grouping, true, options);
  } catch (error) {
    if (hasCode(error, 'NOT_INVERTIBLE')) return membersOf(grouping, error.indices[0])[0];
    throw error;
  }
  const variable = nullVariableOf(inverse);
  return variable >= 0 ? variable : checkCycles(inverse);
}

/** The inverse on the caller's own groups, which are named if one fails. */
export function invertOnGroups(
  matrix: SparseMatrix,
  grouping: Grouping,
  options: InverseOptions,
): RealInverse {
  const scaled = equilibrate(matrix);
  let inverse: RealInverse;
  try {
    inverse = new RealInverse(scaled, grouping, false, options);
  } catch (cause) {
    if (!hasCode(cause, 'NOT_INVERTIBLE')) throw cause;
    const [p] = cause.indices;
    const groups = new Set<number>();
    const { start, neighbors } = structureOf(matrix);
    for (const i of membersOf(grouping, p))
      for (const j of neighbors.subarray(start[i], start[i + 1])) groups.add(grouping.groupOf[j]);
    groups.delete(p);
    const remedy = groups.size
      ? `Unless the matrix itself is singular, merge it with a neighbouring group (${showList([...groups])}) or leave the partition out.`
      : 'It has no neighbours, so the matrix itself is singular; remove a variable.';
    const message = `The pivot block of group ${p} (indices ${showList(membersOf(grouping, p))}) is singular or too small. ${remedy}`;
    throw new PathSumError('NOT_INVERTIBLE', message, { cause, indices: [p] });
  }
  return checkCycles(checkRegular(inverse));
}

/** The inverse on a forest of groups, which merge where a pivot is bad. */
export function invertMerging(
  matrix: SparseMatrix,
  grouping: Grouping,
  options: InverseOptions,
): RealInverse {
  const scaled = equilibrate(matrix);
  const attempt = (groups: Grouping, maxGrowth: number) =>
    new RealInverse(scaled, groups, false, { ...options, maxGrowth });
  let inverse = unlessRefused('NOT_INVERTIBLE', () => attempt(grouping, STRICT_GROWTH));
  try {
    if (!inverse) {
      grouping = mergeBadPivots(
        blockLayout(scaled, grouping, false, options.maxBytes).matrix,
        grouping,
        options.maxBytes,
      );
      inverse = attempt(grouping, Infinity);
    }
  } catch (cause) {
    throw hasCode(cause, 'NOT_INVERTIBLE')
      ? singular(membersOf(grouping, cause.indices[0])[0], cause)
      : cause;
  }
  return checkRegular(inverse);
}
