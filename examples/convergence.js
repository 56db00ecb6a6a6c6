// The experiment of Wainwright, Sudderth and Willsky on a 20×20 grid: how fast the means and the variances converge.
import { writeFileSync } from 'node:fs';
import { conjugateGradient, embeddedTrees, Gmrf, thinMembrane } from 'pathsum';
import { drawCurves } from './curves.js';

const prior = thinMembrane(20, 20);
const indices = Array.from({ length: prior.size }, (_, i) => i);
const model = prior.observe({ indices, values: prior.sample({ seed: 1 })[0], noiseVariance: 2 });
const { precision } = model;
const exact = model.marginals();

const METHODS = {
  'one tree': (given, options) => embeddedTrees(given, { ...options, cutting: 'zero-diagonal' }),
  'two trees': (given, options) => embeddedTrees(given, { ...options, cutting: 'zero-diagonal', trees: 2 }),
  'conjugate gradients': conjugateGradient,
};

function iterates(method, given, read) {
  const states = [];
  method(given, { tolerance: 1e-11, onIteration: ({ mean }) => states.push(read(mean)) });
  return states;
}

const ESTIMATES = {
  mean: (method) => iterates(method, model, (mean) => mean),
  // The paper's recursion for the covariance is the same iteration on each column of the identity.
  variance(method) {
    const unit = (i) => new Gmrf({ precision, potential: indices.map((j) => Number(i === j)) });
    const columns = indices.map((i) => iterates(method, unit(i), (mean) => mean[i]));
    const length = Math.max(...columns.map((column) => column.length));
    return Array.from({ length }, (_, k) => columns.map((column) => column[k] ?? column.at(-1)));
  },
};

for (const [moment, estimatesBy] of Object.entries(ESTIMATES)) {
  const errorOf = (estimate) =>
    Math.hypot(...estimate.map((value, i) => value - exact[moment][i])) / Math.hypot(...exact[moment]);
  const curves = Object.entries(METHODS).map(([name, method]) => {
    const errors = [1, ...estimatesBy(method).map(errorOf)];
    const end = errors.findIndex((error) => error < 1e-10);
    console.log(`${moment}s by ${name}: ten digits in ${end} iterations`);
    return { name, residuals: errors.slice(0, end + 1) };
  });
  writeFileSync(`${moment}s.svg`, drawCurves(`Relative error of the ${moment}s on a 20×20 grid`, curves));
}
