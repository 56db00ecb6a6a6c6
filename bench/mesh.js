import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { cholesky, fitLatentModel, matern, Mesh } from 'pathsum';
import { agree, ms, once, seconds, table } from './measure.js';
import { uniform } from './workloads.js';

const random = uniform();
const scatter = (length) => Array.from({ length }, () => [random(), random()]);
const TRUTH = { range: 0.3, sd: 1 };

function meshOf(points, options) {
  const mesh = Mesh.around(points, options);
  return { mesh, matrix: mesh.projector(points) };
}

const points = scatter(100_000);
const { mesh, matrix } = meshOf(points);
const field = matern(mesh, TRUTH);
const response = matrix.multiply(field.sample({ seed: 1 })[0]).map((value) => value + random() - 0.5);
const fit = once(() =>
  fitLatentModel({
    response,
    fixed: { intercept: 1 },
    effects: { u: { prior: (p) => matern(mesh, p), parameters: { range: 0.1, sd: 2 }, matrix } },
  }),
);
const { range, sd } = fit.result.effects.u.parameters;
agree([sd / range], [TRUTH.sd / TRUTH.range], 0.05);
const large = table('100,000 points', [
  'vertices',
  'mesh and projector, ms',
  'one factorization, ms',
  'whole fit, ms',
  'steps',
]);
large(
  mesh.size.toLocaleString('en'),
  ms(seconds(() => meshOf(points))),
  ms(seconds(() => cholesky(field.precision))),
  ms(fit.seconds),
  fit.result.iterations,
);

// x·K₁(x) on a fine table, by the integral of exp(−x·cosh t)·cosh t.
const STEP = 0.002;
const coshes = Array.from({ length: 300 }, (_, k) => Math.cosh(0.05 * k + 0.025));
const correlations = Array.from({ length: 7000 }, (_, k) =>
  k ? 0.05 * STEP * k * coshes.reduce((total, c) => total + Math.exp(-STEP * k * c) * c, 0) : 1,
);
function covarianceOf([x, y], [u, v]) {
  const at = Math.sqrt(8 * ((x - u) ** 2 + (y - v) ** 2)) / TRUTH.range / STEP;
  const k = Math.floor(at);
  return correlations[k] + (at - k) * (correlations[k + 1] - correlations[k]);
}

const NOISE = 0.1;
const row = table('Kriging the means and variances at the points, with known parameters', [
  'points',
  'mesh, ms',
  'dense with ml-matrix, ms',
]);
for (const count of [100, 200, 400, 800]) {
  const sites = scatter(count);
  const values = sites.map(([x, y]) => Math.sin(6 * x) * Math.cos(5 * y));
  const onMesh = () => {
    const own = meshOf(sites, { spacing: TRUTH.range / 12, margin: TRUTH.range });
    const posterior = matern(own.mesh, TRUTH).observe({ matrix: own.matrix, values, noiseVariance: NOISE });
    return [...own.matrix.multiply(posterior.mean()), ...posterior.varianceOf(own.matrix)];
  };
  const dense = () => {
    const covariance = new Matrix(
      sites.map((p) => sites.map((q) => covarianceOf(p, q) + (p === q ? NOISE : 0))),
    );
    const inverse = new CholeskyDecomposition(covariance).solve(Matrix.eye(count));
    const pulls = inverse.mmul(Matrix.columnVector(values)).to1DArray();
    return [
      ...values.map((value, i) => value - NOISE * pulls[i]),
      ...inverse.diag().map((entry) => NOISE - NOISE ** 2 * entry),
    ];
  };
  agree(onMesh(), dense(), 0.03);
  row(count, ms(seconds(onMesh)), ms(seconds(dense)));
}
