import { inv, sparse } from 'mathjs';
import { inverse } from 'ml-matrix';
import { analyzeCholesky, cholesky, formatMatrixMarket } from 'pathsum';
import { agree, isolated, ms, seconds, sum, table, times } from './measure.js';
import { peer } from './peers.js';
import { lattice, workloads } from './workloads.js';

/** The best time of all variances, and the phases of the best run. */
function measure(J) {
  let best = { total: Infinity };
  const time = seconds(() => {
    const marks = [performance.now()];
    cholesky(J, {
      onProgress: ({ fraction }) => fraction === 1 && marks.push(performance.now()),
    }).inverseDiagonal();
    const total = marks.at(-1) - marks[0];
    if (total < best.total)
      best = { total, phases: marks.slice(1).map((mark, k) => (mark - marks[k]) / 1000) };
  });
  return { time, phases: best.phases };
}

/** The variances against the peer's sum of them, and one against a solve. */
function check(J, theirs) {
  const factor = cholesky(J);
  const variances = factor.inverseDiagonal();
  if (theirs) agree([sum(variances)], [theirs.checksum]);
  agree([variances[7]], [factor.solve(variances.map((_, i) => Number(i === 7)))[7]]);
  return factor.stats.entries;
}

const native = peer('TMB');
const row = table('All variances by the Cholesky engine, ms', [
  'workload',
  'entries of L',
  "with 'amd'",
  'order',
  'analyse',
  'factor',
  'invert',
  'total',
  'peer',
  'ratio',
]);
const ratios = [];
for (const [name, make] of Object.entries(workloads)) {
  const J = make();
  const theirs = native?.(formatMatrixMarket(J));
  const entries = check(J, theirs);
  const { time, phases } = measure(J);
  if (theirs) ratios.push(theirs.seconds / time);
  row(
    name,
    entries.toLocaleString('en'),
    analyzeCholesky(J, { ordering: 'amd' }).stats.entries.toLocaleString('en'),
    ...phases.map(ms),
    ms(time),
    ...(theirs ? [ms(theirs.seconds), times(ratios.at(-1))] : ['skipped', '']),
  );
}
if (native)
  console.log(
    `\nGeometric mean of the ratios: ${times(Math.exp(sum(ratios.map(Math.log)) / ratios.length))}`,
  );
console.log(
  `\nPeak memory of grid1000, with building the matrix: ${isolated('cholesky', 'grid1000').peakMiB} MiB`,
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
