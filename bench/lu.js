import { cholesky, formatMatrixMarket, lu } from 'pathsum';
import { agree, figure, isolated, ms, seconds, sum, table, times } from './measure.js';
import { mumpsPeer } from './peers.js';
import { wave, workloads } from './workloads.js';

const row = table('The diagonal of the inverse by lu', ['matrix', 'beside', 'ratio']);
const diagonalBy = (engine, J) => engine(J, { threads: 1 }).inverseDiagonal();

const square = wave(300, 300);
const theirs = mumpsPeer()?.(formatMatrixMarket(square));
if (theirs) agree([sum(diagonalBy(lu, square).map(({ re }) => re))], [theirs.checksum]);
for (const [name, options] of Object.entries({ '': { threads: 1 }, ', on all cores': {} })) {
  const time = seconds(() => lu(square, options).inverseDiagonal());
  row(`complex 300×300${name}`, 'MUMPS', theirs ? times(theirs.seconds / time) : 'skipped');
}

for (const name of ['grid300', 'mesh300']) {
  const J = workloads[name]();
  agree(diagonalBy(lu, J), diagonalBy(cholesky, J));
  const [general, definite] = [lu, cholesky].map((engine) => seconds(() => diagonalBy(engine, J)));
  row(name, 'cholesky', times(definite / general));
}

const growth = table('The complex square as it grows', [
  'variables',
  'operations',
  'ms',
  'ns an operation',
  'factor, MiB',
  'peak MiB',
]);
for (const side of [200, 632]) {
  const { result, seconds: taken, peakMiB } = isolated('lu', side);
  growth(
    figure(result.size),
    result.flops.toExponential(1),
    ms(taken),
    figure((1e9 * taken) / result.flops),
    figure(result.entries / 2 ** 16),
    peakMiB,
  );
}
