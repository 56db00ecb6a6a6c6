import { blockPathSum, complexDenseRing, factorize, formatMatrixMarket, lu, Partition } from 'pathsum';
import { agree, beside, inTurns, ms, seconds, sum, table } from './measure.js';
import { numpyPeer } from './peers.js';
import { wave } from './workloads.js';

const row = table('The diagonal of the inverse, by path-sum', ['matrix', 'ms', 'beside', 'its ms', 'ratio']);
const realParts = (values) => values.map(({ re }) => re);

for (const width of [32, 64]) {
  const J = wave(width, 200);
  const [native, text] = [numpyPeer(width), formatMatrixMarket(J)];
  const run = () => blockPathSum(J, { partition: Partition.uniform(J.size, width) }).diagonal();
  const jobs = [() => ({ seconds: seconds(run) }), ...(native ? [() => native(text)] : [])];
  const [{ seconds: time }, theirs] = inTurns(jobs, (job) => job());
  agree([sum(realParts(run()))], [theirs?.checksum ?? sum(realParts(lu(J).inverseDiagonal()))]);

  row(`complex strip, 200 blocks of ${width}`, ms(time), 'NumPy', ...beside(time, theirs?.seconds));
}

// A trace of noise fills the blocks, so that no product can skip their zeros.
for (const [width, length] of [
  [32, 60],
  [64, 100],
]) {
  const part = (block, key) =>
    block.map((line, a) => line.map((z, b) => z[key] + 1e-14 * Math.sin(1 + a + 2 * b)));
  const J = wave(width, length)
    .partition(Partition.uniform(width * length, width))
    .map(complexDenseRing, (block) => ({ re: part(block, 're'), im: part(block, 'im') }));
  const [native, text] = [numpyPeer(width), formatMatrixMarket(J)];
  const run = () => factorize(J).inverseDiagonal();
  const [{ seconds: time }, theirs] = inTurns(
    [() => ({ seconds: seconds(run) }), ...(native ? [() => native(text)] : [])],
    (job) => job(),
  );
  const traceOf = (blocks) => sum(blocks.map(({ re }) => re.trace()));
  agree([traceOf(run())], [theirs?.checksum ?? traceOf(lu(J).inverseDiagonal())], 1e-7);
  row(
    `factorize, ${length} full complex blocks of ${width}`,
    ms(time),
    'NumPy',
    ...beside(time, theirs?.seconds),
  );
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
