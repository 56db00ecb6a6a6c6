import * as pathsum from 'pathsum';
import { agree, baseline, beside, ms, once, seconds, sum, table } from './measure.js';
import { numpyPeer } from './peers.js';
import { banded, wave } from './workloads.js';

const { blockPathSum, cholesky, formatMatrixMarket, Partition } = pathsum;
const row = table('The diagonal of the inverse, by path-sum', ['matrix', 'ms', 'beside', 'its ms', 'ratio']);
const realParts = (values) => values.map(({ re }) => re);

for (const width of [32, 64]) {
  const J = wave(width, 200);
  const theirs = numpyPeer(width)?.(formatMatrixMarket(J));
  const run = () => blockPathSum(J, { partition: Partition.uniform(J.size, width) }).diagonal();
  agree([sum(realParts(run()))], [theirs?.checksum ?? sum(realParts(pathsum.lu(J).inverseDiagonal()))]);
  const time = seconds(run);
  row(`complex strip, 200 blocks of ${width}`, ms(time), 'NumPy', ...beside(time, theirs?.seconds));
}

const band = banded(200_000, 4);
function onBand(library) {
  const J = library.SparseMatrix.fromTriplets(band.toTriplets());
  const run = () => library.blockPathSum(J, { partition: library.bandedPartition(J) }).diagonal();
  agree(run(), cholesky(band).inverseDiagonal());
  return seconds(run);
}

function inFormulas(library) {
  const ring = library.rationalFunctionRing('r');
  const rows = Array.from({ length: 80 }, (_, i) =>
    Array.from({ length: 80 }, (_, j) => [ring.of(1), ring.variable][Math.abs(i - j)] ?? null),
  );
  const { result, seconds: time } = once(() =>
    library.pathSum(library.RingMatrix.fromRows(ring, rows)).diagonal(),
  );
  // At r = 1/2 the first entry is 2n / (n + 1).
  agree([Number(result[0].evaluate(0.5))], [160 / 81]);
  return time;
}

for (const [name, measure] of [
  ['200,000 variables in blocks of 4', onBand],
  ['chain of 80 rational functions', inFormulas],
]) {
  const time = measure(pathsum);
  row(name, ms(time), 'baseline', ...beside(time, baseline && measure(baseline)));
}

const bySize = table('Complex scalars against blocks, on strips of 8 slices', [
  'width',
  'scalar, ms',
  'block, ms',
]);
for (const width of [1, 2, 3]) {
  const J = wave(width, 8);
  const runs = [1, width].map(
    (size) => () => realParts(blockPathSum(J, { partition: Partition.uniform(J.size, size) }).diagonal()),
  );
  agree(runs[0](), runs[1](), 1e-7);
  bySize(width, ...runs.map((run) => ms(seconds(run))));
}
