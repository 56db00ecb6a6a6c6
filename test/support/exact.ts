// Dense linear algebra in exact fractions.

import Fraction from 'fraction.js';
import { range, table } from './models.js';

/** The very value of a double. */
export function exactly(value) {
  let denominator = 1n;
  for (; !Number.isInteger(value); value *= 2) denominator *= 2n;
  return new Fraction(BigInt(value), denominator);
}

const bits = (whole) => whole.toString(2).length;

export function logOf({ n, d }) {
  const log = (whole, shift = Math.max(0, bits(whole) - 64)) =>
    Math.log(Number(whole >> BigInt(shift))) + shift * Math.LN2;
  return log(n) - log(d);
}

export function nearest({ s, n, d }) {
  const shift = 80 + bits(d) - bits(n);
  return Number(s) * Number((n << BigInt(shift)) / d) * 2 ** -shift;
}

/** The inverse, which is undefined if there is none, and the determinant. */
export function invertExactly(matrix) {
  const size = matrix.length;
  const rows = table(
    size,
    2 * size,
    (i, j) => new Fraction(j < size ? (matrix[i][j] ?? 0) : Number(j - size === i)),
  );
  let determinant = new Fraction(1);
  for (const k of range(size)) {
    const p = rows.findIndex((row, i) => i >= k && row[k].n !== 0n);
    if (p < 0) return { determinant: new Fraction(0) };
    [rows[k], rows[p]] = [rows[p], rows[k]];
    const pivot = rows[k][k];
    determinant = determinant.mul(p === k ? pivot : pivot.neg());
    rows[k] = rows[k].map((x) => x.div(pivot));
    rows.forEach(
      (row, i) => i !== k && row[k].n !== 0n && (rows[i] = row.map((x, j) => x.sub(row[k].mul(rows[k][j])))),
    );
  }
  return { inverse: rows.map((row) => row.slice(size)), determinant };
}

const dot = (a, b) => a.reduce((sum, x, k) => sum.add(x.mul(b[k])), new Fraction(0));

/** The moments of the energy ½·Σ weight·(row·x − value)² given hard rows, from its optimality conditions. */
export function exactMoments(size, squares, hard = []) {
  const total = size + hard.length;
  const system = table(total, total, () => new Fraction(0));
  const side = range(total).map((i) => exactly(i < size ? 0 : hard[i - size].value));
  const terms = squares.map(({ row, weight, value = 0 }) => [
    row.map(exactly),
    exactly(weight),
    exactly(value),
  ]);
  for (const [row, weight, value] of terms) {
    row.forEach((a, i) => {
      side[i] = side[i].add(a.mul(weight).mul(value));
      row.forEach((b, j) => (system[i][j] = system[i][j].add(a.mul(weight).mul(b))));
    });
  }
  hard.forEach(({ row }, k) =>
    row.forEach((a, j) => (system[size + k][j] = system[j][size + k] = exactly(a))),
  );
  const { inverse, determinant } = invertExactly(system);
  if (!inverse) return undefined;
  const mean = range(size).map((i) => dot(inverse[i], side));
  const energy = terms.reduce(
    (sum, [row, weight, value]) => sum.add(dot(row, mean).sub(value).pow(2).mul(weight)),
    new Fraction(0),
  );
  return {
    mean: mean.map(nearest),
    covariance: table(size, size, (i, j) => nearest(inverse[i][j])),
    varianceOf: (row) =>
      nearest(
        dot(
          row.map(exactly),
          range(size).map((i) => dot(row.map(exactly), inverse[i])),
        ),
      ),
    /** The log of the integral of exp(−energy), up to terms that depend only on the hard rows and the size. */
    logIntegral: -(logOf(determinant) + nearest(energy)) / 2,
  };
}
