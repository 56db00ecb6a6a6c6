import { availableParallelism } from 'node:os';
import { inv, sparse } from 'mathjs';
import { inverse, Matrix } from 'ml-matrix';
import { analyzeCholesky, cholesky, formatMatrixMarket, SparseMatrix } from 'pathsum';
import {
  agree,
  baseline,
  beside,
  geometricMean,
  isolated,
  ms,
  seconds,
  sum,
  table,
  times,
} from './measure.js';
import { peer } from './peers.js';
import { lattice, uniform, workloads } from './workloads.js';

const peers = [1, availableParallelism()].map((threads) => peer('TMB', threads)).filter(Boolean);
const row = table('All variances by the Cholesky engine, ms', [
  'workload',
  'entries of L',
  'one thread',
  'peer',
  'ratio',
  'all cores',
  "peer's best",
  'ratio',
]);
const ratios = [[], []];
for (const [name, make] of Object.entries(workloads)) {
  const J = make();
  const theirs = peers.map((native) => native(formatMatrixMarket(J)));
  const factor = cholesky(J);
  const variances = factor.inverseDiagonal();
  for (const { checksum } of theirs) agree([sum(variances)], [checksum]);
  agree([variances[7]], [factor.solve(variances.map((_, i) => Number(i === 7)))[7]]);

  const cells = [1, undefined].flatMap((threads, k) => {
    const ours = seconds(() => cholesky(J, { threads }).inverseDiagonal());
    const best = theirs.length && Math.min(...theirs.slice(0, k + 1).map((result) => result.seconds));
    ratios[k].push(best / ours);
    return [ms(ours), ...beside(ours, best)];
  });
  row(name, factor.stats.entries.toLocaleString('en'), ...cells);
}
if (peers.length > 0)
  for (const [name, of] of [
    ['geometric mean', geometricMean],
    ['worst', (list) => Math.min(...list)],
  ])
    row(name, '', ...ratios.flatMap((list) => ['', '', times(of(list))]));
console.log(
  `\nPeak memory of grid1000, with building the matrix: ${isolated('cholesky', 'grid1000').peakMiB} MiB`,
);

const ORDERINGS = ['amd', 'amf', 'nested-dissection', 'auto'];
const byOrdering = table('Operations of the factorization, and ms of the analysis', [
  'workload',
  ...ORDERINGS,
]);
for (const name of ['mesh300', 'spde300', 'cube30', 'cloud30']) {
  const J = workloads[name]();
  byOrdering(
    name,
    ...ORDERINGS.map(
      (ordering) =>
        `${analyzeCholesky(J, { ordering }).stats.flops.toExponential(1)} in ${ms(seconds(() => analyzeCholesky(J, { ordering })))}`,
    ),
  );
}

const grid = workloads.grid300();
const sides = Matrix.rand(grid.rows, 64, { random: uniform() });
const [ours, before] = [{ cholesky, SparseMatrix }, baseline].map((library) =>
  library?.cholesky(library.SparseMatrix.fromTriplets(grid.toTriplets())),
);
agree(grid.multiply(ours.solve(sides).getColumn(63)), sides.getColumn(63));
const time = seconds(() => ours.solve(sides));
table('64 right-hand sides on grid300', ['ms', 'baseline', 'ratio'])(
  ms(time),
  ...beside(time, before && seconds(() => before.solve(sides))),
);

const J = lattice(20, 20);
const [rows, theirs] = [J.to2DArray(), sparse(J.to2DArray())];
const others = table('All variances of a 20×20 grid', ['library', 'ms']);
for (const [name, variances] of Object.entries({
  'pathsum, Cholesky engine': () => cholesky(J).inverseDiagonal(),
  'ml-matrix inverse': () => inverse(rows).diag(),
  'mathjs inv': () =>
    inv(theirs)
      .toArray()
      .map((line, i) => line[i]),
})) {
  agree(variances(), cholesky(J).inverseDiagonal());
  others(name, ms(seconds(variances)));
}
