import { Block, transposeBlock } from './block.js';
import { eliminate, invertFromCholesky } from './cholesky.js';
import { factorLu } from './lu.js';
import { solveLower, solveUpper } from './triangular.js';
import { maxNorm, nearestPowerOfTwo } from './vector.js';
import { copy, type View } from './view.js';
import { withWorkspace, type Workspace } from './workspace.js';

/** A⁻¹, A⁻¹·B and C·A⁻¹. The last two come from the factors of A: a product with A⁻¹ would square its condition. */
export type Quotients = [inverse: Block, left: Block, right: Block];

/**
 * Whether the rounding of A's entries could make it singular. Σ|A⁻¹[i, j]|·|A[j, i]| is the relative change of
 * det A per relative change of the entries, which no scaling of rows or columns alters.
 */
export function isSingularUpToRounding(sensitivity: number, size: number): boolean {
  return !(sensitivity * Number.EPSILON * (4 + Math.sqrt(size)) < 1);
}

function isTrustworthy(inverse: Block, transposed: Block): boolean {
  let sensitivity = 0;
  for (let k = 0; k < inverse.data.length; k++) sensitivity += Math.abs(inverse.data[k] * transposed.data[k]);
  return !isSingularUpToRounding(sensitivity, inverse.rows);
}

/** Division by LU with partial pivoting. Undefined if A is singular up to rounding. */
export function divide(a: Block, b = new Block(a.rows, 0), c = new Block(0, a.rows)): Quotients | undefined {
  const size = a.rows;
  // Rows are brought to one scale, so that their units do not choose the pivots.
  const rowScale = Float64Array.from({ length: size }, (_, i) =>
    nearestPowerOfTwo(1 / maxNorm(a.data.subarray(i * size, (i + 1) * size))),
  );
  const rowsOf = (space: Workspace, { columns, data }: Block, order?: Int32Array): View => {
    const view = space.reserve(size, columns);
    for (let i = 0, to = view.offset; i < size; i++) {
      const row = order ? order[i] : i;
      for (let j = 0; j < columns; j++) space.kernels.heap[to++] = rowScale[row] * data[row * columns + j];
    }
    return view;
  };

  return withWorkspace(size * (2 * size + b.columns + 2 * c.rows), (space) => {
    const { heap } = space.kernels;
    const lu = rowsOf(space, a);
    const order = factorLu(lu);
    for (let k = 0; k < size; k++) if (heap[lu.at(k, k)] === 0) return undefined;
    const solve = (view: View) => {
      solveLower(lu, view, 'unit');
      solveUpper(lu, view);
      return space.store(view);
    };

    const identity = space.zeros(size, size);
    order.forEach((row, i) => (heap[identity.at(i, row)] = rowScale[row]));
    const inverse = solve(identity);
    if (!isTrustworthy(inverse, transposeBlock(a))) return undefined;

    // (C·A⁻¹)ᵀ is L⁻ᵀ·U⁻ᵀ·Cᵀ with the row exchanges and scales undone.
    const turned = copy(space.reserve(size, c.rows), space.load(c).transposed());
    solveLower(lu.transposed(), turned);
    solveUpper(lu.transposed(), turned, 'unit');
    const right = new Block(c.rows, size);
    order.forEach((row, i) => {
      for (let j = 0; j < c.rows; j++) right.data[j * size + row] = rowScale[row] * heap[turned.at(i, j)];
    });
    return [inverse, solve(rowsOf(space, b, order)), right];
  });
}

/**
 * A⁻¹ by Cholesky from A's upper triangle, and B ← A⁻¹·B. It takes room for three copies of A. Undefined unless A is
 * safely positive definite.
 */
export function solveDefinite(space: Workspace, a: Block, b: View): Block | undefined {
  const size = a.rows;
  const u = space.load(a);
  if (eliminate(u, size) >= 0) return undefined;
  const inverse = space.store(invertFromCholesky(space.reserve(size, size), u, space.reserve(size, size)));
  if (!isTrustworthy(inverse, a)) return undefined;
  solveLower(u.transposed(), b);
  solveUpper(u, b);
  return inverse;
}

/** Division by {@link solveDefinite}, with C = Bᵀ. */
export function divideDefinite(a: Block, b = new Block(a.rows, 0)): Quotients | undefined {
  const size = a.rows;
  return withWorkspace(size * (3 * size + 2 * b.columns), (space) => {
    const left = space.load(b);
    const inverse = solveDefinite(space, a, left);
    if (!inverse) return undefined;
    return [inverse, space.store(left), space.store(copy(space.reserve(b.columns, size), left.transposed()))];
  });
}

/** log det A from A's upper triangle, or NaN unless A is positive definite. */
export function logDeterminant(a: Block): number {
  return withWorkspace(a.data.length, (space) => {
    const u = space.load(a);
    if (eliminate(u, a.rows) >= 0) return NaN;
    let sum = 0;
    for (let k = 0; k < a.rows; k++) sum += 2 * Math.log(space.kernels.heap[u.at(k, k)]);
    return sum;
  });
}

/** log |det A| of any square matrix. */
export function logAbsDeterminant(a: Block): number {
  return withWorkspace(a.data.length, (space) => {
    const lu = space.load(a);
    factorLu(lu);
    let sum = 0;
    for (let k = 0; k < a.rows; k++) sum += Math.log(Math.abs(space.kernels.heap[lu.at(k, k)]));
    return sum;
  });
}

/** Whether the columns of a tall matrix, whose entries were computed at a scale of about 1, depend on each other. */
export function hasDependentColumns(a: Block): boolean {
  return withWorkspace(a.data.length, (space) => {
    const lu = space.load(a);
    factorLu(lu);
    for (let k = 0; k < a.columns; k++)
      if (Math.abs(space.kernels.heap[lu.at(k, k)]) <= (4 + a.columns) * Number.EPSILON) return true;
    return false;
  });
}
