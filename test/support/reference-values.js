// Prints the reference values of test/statistics/gmrf/accuracy.test.ts, by a banded elimination in 400-bit fixed point.
// It uses nothing of the library. Run it with: node test/support/reference-values.js
const BITS = 400n;
const ONE = 1n << BITS;
const times = (a, b) => (a * b) >> BITS;
const over = (a, b) => (a << BITS) / b;
const toNumber = (a) => Number(a >> (BITS - 100n)) / 2 ** 100;
const exactly = (x) => BigInt(x * 2 ** 200) << (BITS - 200n);

/** weight·DᵀD + shift·I for the second differences D, as the diagonal and the two bands above it. */
function bands(size, weight, shift) {
  const rows = Array.from({ length: size + 2 }, () => [shift, 0n, 0n]);
  const stencil = [1n, -2n, 1n];
  for (let i = 0; i + 2 < size; i++)
    stencil.forEach((a, p) => stencil.slice(p).forEach((b, q) => (rows[i + p][q] += a * b * weight)));
  return rows;
}

/** The log determinant of the first `size` rows and columns, and a function that solves with them. */
function factorize(rows, size) {
  for (let i = 0; i < size; i++)
    for (const p of [1, 2])
      for (let q = p; q <= 2; q++) rows[i + p][q - p] -= over(times(rows[i][p], rows[i][q]), rows[i][0]);
  function solve(b) {
    const x = [...b.slice(0, size), 0n, 0n];
    for (let i = 0; i < size; i++)
      for (const p of [1, 2]) if (i + p < size) x[i + p] -= over(times(rows[i][p], x[i]), rows[i][0]);
    for (let i = size - 1; i >= 0; i--)
      x[i] = over(x[i] - times(rows[i][1], x[i + 1]) - times(rows[i][2], x[i + 2]), rows[i][0]);
    return x.slice(0, size);
  }
  return {
    solve,
    logDeterminant: rows.slice(0, size).reduce((sum, [pivot]) => sum + Math.log(toNumber(pivot)), 0),
  };
}

const dot = (x, y) => x.reduce((sum, a, i) => sum + times(a, y[i]), 0n);

/** The geometric mean of the diagonal of the pseudo-inverse P·G·P of DᵀD, where G holds the last two variables at 0. */
function typicalVariance(size) {
  const { solve } = factorize(bands(size, ONE, 0n), size - 2);
  const lines = [() => ONE, (i) => BigInt(2 * i - size + 1) * ONE].map((f) =>
    Array.from({ length: size }, (_, i) => f(i)),
  );
  let sum = 0;
  const duals = lines.map((line) => line.map((x) => over(x, dot(line, line))));
  const responses = duals.map((dual) => [...solve(dual), 0n, 0n]);
  const forms = duals.map((dual) => responses.map((response) => dot(dual, response)));
  for (let i = 0; i < size; i++) {
    // Variable i is the sum of the m second differences after it, weighted by 1, 2, …, m.
    const m = BigInt(Math.max(0, size - 2 - i));
    let variance = ((m * (m + 1n) * (2n * m + 1n)) / 6n) * ONE;
    for (const a of [0, 1]) {
      variance -= 2n * times(lines[a][i], responses[a][i]);
      for (const b of [0, 1]) variance += times(times(lines[a][i], lines[b][i]), forms[a][b]);
    }
    sum += Math.log(toNumber(variance));
  }
  return Math.exp(sum / size);
}

/** log p(y) for one observation of unit noise at each step of a scaled second-order walk. */
function logLikelihood(y, precision) {
  const [size, values] = [y.length, y.map(exactly)];
  const weight = precision * typicalVariance(size);
  const { solve, logDeterminant } = factorize(bands(size, exactly(weight), ONE), size);
  // The product of the nonzero eigenvalues of DᵀD is n²·(n² − 1)/12.
  const prior = (size - 2) * Math.log(weight) + Math.log((size ** 2 * (size ** 2 - 1)) / 12);
  const squares = toNumber(dot(values, values) - dot(values, solve(values)));
  return (prior - logDeterminant - squares - (size - 2) * Math.log(2 * Math.PI)) / 2;
}

const series = (size, level) => Array.from({ length: size }, (_, i) => level + Math.sin(i * i));
console.log(logLikelihood(series(3650, 1013), 1e4), logLikelihood(series(365, 1e6), 1));
