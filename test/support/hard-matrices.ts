// Matrices that are ill-conditioned on purpose, as arrays of rows.
import { Matrix, QrDecomposition } from 'ml-matrix';
import { range, table } from './models.js';

const orthonormalColumns = (rows, columns, random) =>
  new QrDecomposition(new Matrix(table(rows, columns, random))).orthogonalMatrix;

/** Singular values that fall geometrically from 1 to 1/condition. */
const fallingValues = (count, condition) =>
  Matrix.diag(range(count).map((k) => condition ** (-k / (count - 1))));

export const withCondition = (rows, columns, condition, random) =>
  orthonormalColumns(rows, columns, random)
    .mmul(fallingValues(columns, condition))
    .mmul(orthonormalColumns(columns, columns, random))
    .to2DArray();

export function definiteWithCondition(size, condition, random) {
  const basis = orthonormalColumns(size, size, random);
  const product = basis.mmul(fallingValues(size, condition)).mmul(basis.transpose());
  return table(size, size, (i, j) => product.get(Math.max(i, j), Math.min(i, j)));
}

/** [αI A; Aᵀ 0], the square form of least squares. With α = 1/condition it has the condition of A. */
export function saddlePoint(rows, columns, condition, random) {
  const A = withCondition(rows, columns, condition, random);
  return table(rows + columns, rows + columns, (i, j) => {
    if (i < rows && j < rows) return i === j ? 1 / condition : 0;
    return i < rows ? A[i][j - rows] : j < rows ? A[j][i - rows] : 0;
  });
}

/** A tridiagonal matrix in which each of the three bands repeats a list of values. */
export const periodicChain = (size, ...bands) =>
  table(size, size, (i, j) => bands[j - i + 1]?.at(Math.min(i, j) % bands[j - i + 1].length) ?? 0);

/** A chain of springs that is held at one end, and whose stiffnesses span a given ratio. */
export function gradedChain(size, ratio, random) {
  const springs = [...range(size).map(() => ratio ** Math.abs(random())), 0];
  return table(size, size, (i, j) => {
    if (i === j) return springs[i] + springs[i + 1];
    return Math.abs(i - j) === 1 ? -springs[Math.max(i, j)] : 0;
  });
}

/** Multiple shooting, from Wright's "A collection of problems for which Gaussian elimination with partial pivoting is unstable". */
export const wrightMatrix = (size) =>
  table(size, size, (i, j) => {
    if (i === j || j === i + size - 2) return 1;
    return j >> 1 === (i >> 1) - 1 ? (i % 2 === j % 2 ? -0.96875 : -0.3125) : 0;
  });
