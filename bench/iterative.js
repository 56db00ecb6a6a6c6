import { writeFileSync } from 'node:fs';
import { beliefPropagation, conjugateGradient, embeddedTrees, gaussJacobi, Gmrf } from 'pathsum';
import { drawCurves } from '../examples/curves.js';
import { agree, ms, seconds, table } from './measure.js';
import { lattice, shiftedLaplacian, trees, uniform } from './workloads.js';

const METHODS = {
  'Gauss-Jacobi': (model) => gaussJacobi(model),
  'belief propagation': (model) => beliefPropagation(model),
  'embedded tree': (model) => embeddedTrees(model),
  'two trees, zero diagonal': (model) => embeddedTrees(model, { trees: 2, cutting: 'zero-diagonal' }),
  'conjugate gradients': (model) => conjugateGradient(model),
  'the same, with a tree': (model) => conjugateGradient(model, { preconditioner: 'tree' }),
};

const random = uniform();
const problems = [20, 300].map((side) => ({
  precision: lattice(side, side),
  potential: Float64Array.from({ length: side * side }, () => random() - 0.5),
}));
const row = table('The mean of a grid, to a residual of 1e-10', [
  'method',
  '20×20: iterations',
  'ms',
  '300×300: iterations',
  'ms',
]);
const curves = [];
for (const [name, method] of Object.entries(METHODS)) {
  const cells = problems.flatMap((problem) => {
    const model = new Gmrf(problem);
    const { mean, iterations, residuals } = method(model);
    agree(mean, model.mean(), 1e-7);
    if (problem === problems[0]) curves.push({ name, residuals });
    return [iterations, ms(seconds(() => method(model)))];
  });
  row(name, ...cells);
}
row('Cholesky engine', ...problems.flatMap((problem) => ['', ms(seconds(() => new Gmrf(problem).mean()))]));
writeFileSync(
  new URL('../docs/residuals.svg', import.meta.url),
  drawCurves('Relative residual on a 20×20 grid', curves),
);

const SIZE = 100_000;
const parentOf = trees['random tree']();
const precision = shiftedLaplacian(SIZE, (v) =>
  v === 0 ? [] : v % 10_000 === 9999 ? [parentOf(v), parentOf(v)] : [parentOf(v)],
);
const byEngine = table('All variances of a tree of 100,000 nodes with 10 more edges', ['method', 'ms']);
for (const [name, run] of Object.entries({
  'embedded trees': () => embeddedTrees(new Gmrf({ precision }), { variances: true }),
  'path-sum engine': () => new Gmrf({ precision }).marginals({ method: 'path-sum' }),
  'Cholesky engine': () => new Gmrf({ precision }).marginals(),
})) {
  agree(run().variance, new Gmrf({ precision }).marginals().variance, 1e-7);
  byEngine(name, ms(seconds(run)));
}
