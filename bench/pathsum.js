import { inverse, Matrix } from 'ml-matrix';
import { bandedPartition, blockPathSum, cholesky, denseRing, formatMatrixMarket, Partition } from 'pathsum';
import { agree, inTurns, isolated, ms, seconds, sum, table, times } from './measure.js';
import { peer } from './peers.js';
import { banded, trees, uniform, workloads } from './workloads.js';

const onBand = (J) => blockPathSum(J, { partition: bandedPartition(J) }).diagonal();
const native = peer('TMB');

function againstOthers() {
  const row = table('Path-sums against other libraries', ['job', 'pathsum, ms', 'other', 'its ms', 'ratio']);
  const compare = (job, ours, other, theirs) => row(job, ms(ours), other, ms(theirs), times(theirs / ours));

  const [a, b] = [1, 2].map((seed) => Matrix.rand(256, 256, { random: uniform(seed) }));
  const [left, right] = [a, b].map(denseRing.copy);
  agree(denseRing.mul(a, b).to1DArray(), a.mmul(b).to1DArray());
  const mmul = seconds(() => a.mmul(b));
  compare(
    'product of two 256×256 blocks',
    seconds(() => denseRing.mul(left, right)),
    'ml-matrix mmul',
    mmul,
  );
  compare(
    'the same from two ml-matrix matrices',
    seconds(() => denseRing.mul(a, b)),
    'ml-matrix mmul',
    mmul,
  );

  const J = banded(1024, 16);
  const dense = new Matrix(J.to2DArray());
  agree(onBand(J), inverse(dense).diag());
  compare(
    'variances, 1,024 with bandwidth 16',
    seconds(() => onBand(J)),
    'ml-matrix inverse',
    seconds(() => inverse(dense)),
  );

  const band = workloads.band64();
  const theirs = native?.(formatMatrixMarket(band));
  agree([sum(onBand(band))], [theirs?.checksum ?? sum(cholesky(band).inverseDiagonal())]);
  const ours = seconds(() => onBand(band));
  if (theirs) compare('variances of band64', ours, 'CHOLMOD with TMB', theirs.seconds);
  else row('variances of band64', ms(ours), 'skipped', '', '');
}

/** The time and ring operations of all variances, or the lack of budget. */
function cost(J, partition) {
  try {
    const result = blockPathSum(J, { partition });
    agree(result.diagonal(), cholesky(J).inverseDiagonal());
    return [
      ms(seconds(() => blockPathSum(J, { partition }).diagonal())),
      result.stats.operations.toLocaleString('en'),
    ];
  } catch (error) {
    if (error.code !== 'LIMIT_EXCEEDED') throw error;
    return ['out of budget', ''];
  }
}

function blockAgainstScalar() {
  const row = table('Block against scalar', [
    'matrix',
    'scalar, ms',
    'operations',
    'block, ms',
    'operations',
  ]);
  const L = [
    [6, -1, 0],
    [-1, 6, -1],
    [0, -1, 6],
  ];
  const E = [
    [-1, -1, 0],
    [-1, 0, -1],
    [0, -1, -1],
  ];
  const membrane = [0, 1, 2].flatMap((p) =>
    [0, 1, 2].map((i) => [0, 1, 2].flatMap((q) => (p === q ? L : E)[i])),
  );
  row(
    'thin membrane, 9×9',
    ...cost(membrane, Partition.uniform(9, 1)),
    ...cost(membrane, Partition.uniform(9, 3)),
  );
  for (const width of [1, 2, 3, 4, 5]) {
    const J = banded(20, width);
    row(`20×20, bandwidth ${width}`, ...cost(J, Partition.uniform(20, 1)), ...cost(J, bandedPartition(J)));
  }

  const bySize = table('Block size, on 16,384 variables with bandwidth 4', [
    'block size',
    'ms',
    'operations',
  ]);
  const J = banded(16_384, 4);
  for (const size of [4, 8, 16, 32, 64, 128]) bySize(size, ...cost(J, Partition.uniform(J.rows, size)));
}

function scaling() {
  const row = table('Scalar trees', ['tree', '100,000: ms', '1,000,000: ms', 'time', 'memory held']);
  for (const shape of Object.keys(trees)) {
    const [small, large] = inTurns([1e5, 1e6], (size) => isolated('tree', shape, size));
    row(
      shape,
      ms(small.seconds),
      ms(large.seconds),
      times(large.seconds / small.seconds),
      times(large.bytes / small.bytes),
    );
  }
  const refusal = table('Hopeless scalar sums', ['grid', 'result', 'ms', 'peak MiB']);
  for (const side of [6, 12, 30]) {
    const { result, seconds: time, peakMiB } = isolated('hopeless', side);
    refusal(`${side}×${side}`, result, ms(time), peakMiB);
  }
}

againstOthers();
blockAgainstScalar();
scaling();
