import { inv, sparse } from 'mathjs';
import { inverse } from 'ml-matrix';
import { analyzeCholesky, cholesky } from 'pathsum';
import { agree, ms, seconds, table } from './measure.js';
import { compareVariances } from './variances.js';
import { lattice, workloads } from './workloads.js';

compareVariances(Object.keys(workloads).filter((name) => !name.endsWith('1000')));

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
