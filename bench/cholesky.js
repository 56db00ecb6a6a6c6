import { availableParallelism } from 'node:os';
import { inv, sparse } from 'mathjs';
import { inverse } from 'ml-matrix';
import { analyzeCholesky, cholesky, formatMatrixMarket } from 'pathsum';
import { nativeBlas } from 'pathsum/blas';
import { agree, geometricMean, isolated, ms, seconds, sum, table, times } from './measure.js';
import { peer } from './peers.js';
import { lattice, workloads } from './workloads.js';

const peers = [1, availableParallelism()].map((threads) => peer('TMB', threads)).filter(Boolean);
const settings = [{ threads: 1 }, {}];
try {
  settings.push({ blas: nativeBlas() });
} catch (error) {
  console.log(`\n${error.message}`);
}
const row = table('All variances by the Cholesky engine', [
  'workload',
  'entries of L',
  "peer's ms",
  'one thread',
  'all cores',
  'with nativeBlas',
]);
const ratios = settings.map(() => []);
for (const [name, make] of Object.entries(workloads)) {
  const J = make();
  const theirs = peers.map((native) => native(formatMatrixMarket(J)));
  const factor = cholesky(J);
  const variances = factor.inverseDiagonal();
  for (const { checksum } of theirs) agree([sum(variances)], [checksum]);
  agree([variances[7]], [factor.solve(variances.map((_, i) => Number(i === 7)))[7]]);

  const cells = settings.map((options, k) => {
    const ours = seconds(() => cholesky(J, options).inverseDiagonal());
    if (theirs.length === 0) return `${ms(ours)} ms`;
    ratios[k].push(Math.min(...theirs.slice(0, k === 1 ? 2 : 1).map((result) => result.seconds)) / ours);
    return times(ratios[k].at(-1));
  });
  row(
    name,
    factor.stats.entries.toLocaleString('en'),
    theirs.length > 0 ? ms(theirs[0].seconds) : 'skipped',
    ...cells,
  );
}
if (peers.length > 0)
  for (const [name, of] of [
    ['geometric mean', geometricMean],
    ['worst', (list) => Math.min(...list)],
  ])
    row(name, '', '', ...ratios.map((list) => times(of(list))));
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
