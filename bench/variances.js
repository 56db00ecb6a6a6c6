import { availableParallelism } from 'node:os';
import { cholesky, formatMatrixMarket } from 'pathsum';
import { nativeBlas } from 'pathsum/blas';
import { agree, geometricMean, inTurns, ms, seconds, sum, table, times } from './measure.js';
import { peer } from './peers.js';
import { workloads } from './workloads.js';

/** Prints the table of some workloads beside CHOLMOD with TMB. */
export function compareVariances(names, rounds) {
  const peers = [1, availableParallelism()].map((threads) => peer('TMB', threads)).filter(Boolean);
  const settings = [{ threads: 1 }, {}];
  try {
    settings.push({ threads: 1, blas: nativeBlas() }, { blas: nativeBlas() });
  } catch (error) {
    console.log(`\n${error.message}`);
  }
  const row = table('All variances by the Cholesky engine', [
    'workload',
    'entries of L',
    "peer's ms",
    'one thread',
    'all cores',
    'nativeBlas, one thread',
    'nativeBlas, all cores',
  ]);
  const ratios = settings.map(() => []);
  for (const name of names) {
    const J = workloads[name]();
    const text = formatMatrixMarket(J);
    const jobs = [
      ...peers.map((native) => () => native(text)),
      ...settings.map((options) => () => ({
        seconds: seconds(() => cholesky(J, options).inverseDiagonal()),
      })),
    ];
    const results = inTurns(jobs, (job) => job(), rounds);
    const theirs = results.splice(0, peers.length);
    const factor = cholesky(J);
    const variances = factor.inverseDiagonal();
    for (const { checksum } of theirs) agree([sum(variances)], [checksum]);
    agree([variances[7]], [factor.solve(variances.map((_, i) => Number(i === 7)))[7]]);

    const cells = results.map(({ seconds: ours }, k) => {
      if (theirs.length === 0) return `${ms(ours)} ms`;
      ratios[k].push(
        Math.min(...theirs.slice(0, settings[k].threads ?? 2).map((result) => result.seconds)) / ours,
      );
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
}
