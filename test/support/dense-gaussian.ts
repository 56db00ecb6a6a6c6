// A Gaussian by dense textbook formulas, to hold the sparse model against.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { range } from './models.js';

const eigen = (matrix) => new EigenvalueDecomposition(matrix, { assumeSymmetric: true });

/** The pseudo-inverse and the log of the product of the non-zero eigenvalues of a semidefinite matrix. */
export function spectrum(matrix) {
  const { realEigenvalues: values, eigenvectorMatrix: vectors } = eigen(matrix);
  const kept = values.filter((x) => x > 1e-9);
  return {
    inverse: vectors.mmul(Matrix.diag(values.map((x) => (x > 1e-9 ? 1 / x : 0)))).mmul(vectors.transpose()),
    logDeterminant: kept.reduce((sum, x) => sum + Math.log(x), 0),
    rank: kept.length,
    smallest: Math.min(...values.filter((x) => x > 1e-13)),
  };
}

export function normalLogDensity(x, mean, covariance) {
  const { inverse, logDeterminant, rank } = spectrum(covariance);
  const deviation = Matrix.columnVector(Array.from(x, (value, i) => value - mean[i]));
  return -(rank * Math.log(2 * Math.PI) + logDeterminant + deviation.dot(inverse.mmul(deviation))) / 2;
}

/** Every variable stays; conditioning is a constraint, and `shown` lists those that the model has left. */
export class DenseGaussian {
  constructor(precision, potential) {
    this.size = potential.length;
    this.precision = new Matrix(precision);
    this.potential = Matrix.columnVector(potential);
    this.rows = [new Array(this.size).fill(0)];
    this.values = [0];
    this.shown = range(this.size);
  }

  lift(rows) {
    return rows.map((row) => range(this.size).map((v) => row[this.shown.indexOf(v)] ?? 0));
  }

  observe(rows, values, noise) {
    const c = new Matrix(this.lift(rows));
    const weighted = c.transpose().mmul(spectrum(new Matrix(noise)).inverse);
    this.precision.add(weighted.mmul(c));
    this.potential.add(weighted.mmul(Matrix.columnVector(values)));
  }

  constrain(rows, values) {
    this.rows.push(...this.lift(rows));
    this.values.push(...values);
  }

  /** On the set x₀ + range(P), with x₀ its point nearest to zero, the covariance is (P·J·P)⁺. */
  moments() {
    const a = new Matrix(this.rows);
    const gram = spectrum(a.transpose().mmul(a));
    const nearest = gram.inverse.mmul(a.transpose()).mmul(Matrix.columnVector(this.values));
    const projector = Matrix.eye(this.size).sub(gram.inverse.mmul(a.transpose()).mmul(a));
    const { inverse, smallest } = spectrum(projector.mmul(this.precision).mmul(projector));
    const mean = nearest.add(inverse.mmul(Matrix.sub(this.potential, this.precision.mmul(nearest))));
    return {
      mean: this.shown.map((v) => mean.get(v, 0)),
      covariance: inverse.selection(this.shown, this.shown),
      isWellConditioned: Math.min(smallest, gram.smallest) > 1e-3,
    };
  }
}
