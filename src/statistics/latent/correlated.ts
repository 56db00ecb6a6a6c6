// The intercept and the standardized slopes of a group have the covariance R·diag(λ)·Rᵀ, where R is a product of plane
// rotations. Along its principal axes they are independent, so each axis is an ordinary effect with a learnt precision
// 1/λ, and the angles only turn the design. A correlation of ±1 is then a λ of 0, like any other boundary.
import { Matrix } from 'ml-matrix';
import { SparseMatrix } from '../../algebra/index.js';
import { shiftColumns, stack } from '../arithmetic/sparse.js';
import type { GroupCoding } from './coding.js';

/** An angle is its coordinate times this, so that the longest step of the search turns by less than an eighth of a circle. */
export const RADIANS = 0.25;

/** The principal axes of one effect with slopes. */
export class Axes {
  readonly dimension: number;
  /** The plane of each rotation. */
  readonly planes: [number, number][] = [];

  constructor(
    readonly coding: GroupCoding,
    /** Its first variable, and the coordinates of its first precision and its first angle. */
    readonly first: { readonly variable: number; readonly precision: number; readonly angle: number },
  ) {
    this.dimension = coding.slopes.length + 1;
    for (let a = 0; a < this.dimension; a++) for (let b = 0; b < a; b++) this.planes.push([b, a]);
  }

  /** The product of the rotations from this one on. From the first, that is R. */
  rotation(coordinates: Float64Array, from = 0): Matrix {
    return this.planes.slice(from).reduce((product, [a, b], k) => {
      const angle = RADIANS * coordinates[this.first.angle + from + k];
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return product.mmul(
        Matrix.eye(this.dimension).set(a, a, cos).set(b, b, cos).set(a, b, -sin).set(b, a, sin),
      );
    }, Matrix.eye(this.dimension));
  }

  /** C·R, which takes the variables along the axes to the caller's intercept and slopes. */
  toCaller(coordinates: Float64Array): Matrix {
    const c = Matrix.eye(this.dimension);
    this.coding.slopes.forEach(({ mean, sd }, k) => c.set(0, k + 1, -mean / sd).set(k + 1, k + 1, 1 / sd));
    return c.mmul(this.rotation(coordinates));
  }

  fromCaller(coordinates: Float64Array): Matrix {
    const inverse = Matrix.eye(this.dimension);
    this.coding.slopes.forEach(({ mean, sd }, k) => inverse.set(0, k + 1, mean).set(k + 1, k + 1, sd));
    return this.rotation(coordinates).transpose().mmul(inverse);
  }

  /** The standard deviation along each axis. */
  deviations(coordinates: Float64Array): number[] {
    return Array.from({ length: this.dimension }, (_, a) =>
      Math.exp(-coordinates[this.first.precision + a] / 2),
    );
  }

  /** Of the caller's intercept and slopes. */
  covariance(coordinates: Float64Array): number[][] {
    const root = this.toCaller(coordinates).mulRowVector(this.deviations(coordinates));
    return root.mmul(root.transpose()).to2DArray();
  }

  /**
   * The derivative of the likelihood in each angle. With K = Rᵀ·∂R, turning the design is the same as changing Q by
   * −(Q·K + Kᵀ·Q). The gradient of objective.ts then is Σ (Q·K)[a, b]·M[a, b], where M is the symmetric part of
   * Σ + (x̂ − v)·x̂ᵀ, summed over the groups.
   */
  gradient(
    coordinates: Float64Array,
    sigma: SparseMatrix,
    mode: Float64Array,
    shiftedMode: Float64Array,
  ): number[] {
    const { size } = this.coding.levels;
    const moments = new Matrix(this.dimension, this.dimension);
    for (const [a, b] of this.planes) {
      let sum = 0;
      for (let g = 0; g < size; g++) {
        const [i, j] = [this.first.variable + a * size + g, this.first.variable + b * size + g];
        sum += sigma.get(i, j) + (shiftedMode[i] * mode[j] + shiftedMode[j] * mode[i]) / 2;
      }
      moments.set(a, b, sum).set(b, a, sum);
    }
    moments.divColumnVector(this.deviations(coordinates).map((sd) => sd * sd));
    return this.planes.map(([a, b], k) => {
      const later = this.rotation(coordinates, k + 1);
      const generator = new Matrix(this.dimension, this.dimension).set(a, b, -RADIANS).set(b, a, RADIANS);
      return later.transpose().mmul(generator).mmul(later).mul(moments).sum();
    });
  }
}

/** The identity on all variables, but with one small matrix applied to the variables of each group. */
export function changeOfBasis(
  size: number,
  all: readonly Axes[],
  matrixOf: (axes: Axes) => Matrix,
): SparseMatrix {
  const parts: SparseMatrix[] = [];
  let end = 0;
  const append = (part: SparseMatrix) => parts.push(shiftColumns(part, (end += part.rows) - part.rows, size));
  for (const axes of all) {
    append(SparseMatrix.identity(axes.first.variable - end));
    append(SparseMatrix.from(matrixOf(axes)).kronecker(SparseMatrix.identity(axes.coding.levels.size)));
  }
  append(SparseMatrix.identity(size - end));
  return stack(...parts);
}
