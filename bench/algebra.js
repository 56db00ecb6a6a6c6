import { cholesky, comparePartitions, factorize, lu, Partition, SparseMatrix } from 'pathsum';
import { agree, figure, inTurns, ms, once, table, times } from './measure.js';
import { lattice, shuffled, uniform, workloads } from './workloads.js';

const ONE = { threads: 1 };
const row = table('Each job beside the plain way, on one thread', ['job', 'plain way', 'ratio']);
function compare(job, plain, ...works) {
  const [ours, theirs] = inTurns(works, (work) => ({
    seconds: Math.min(once(work).seconds, once(work).seconds),
  }));
  row(job, plain, times(theirs.seconds / ours.seconds));
}

for (const [side, width] of [
  [100, 3],
  [50, 6],
]) {
  const random = uniform();
  const block = Array.from({ length: width }, (_, i) =>
    Array.from({ length: width }, (_, j) => (i === j ? 2 : 0) + random() / width),
  );
  const scalars = shuffled(lattice(side, side)).kronecker(block);
  const blocks = scalars.partition(Partition.uniform(scalars.rows, width));
  const [ours, theirs] = [blocks, scalars].map((J) => () => lu(J, ONE).inverseDiagonal());
  agree(
    ours().flatMap((part) => part.diag()),
    theirs(),
  );
  compare(
    `lu with its diagonal, ${side}×${side} grid of ${width}×${width} blocks`,
    'the same in scalars',
    ours,
    theirs,
  );
}

for (const side of [100, 200]) {
  const [J, edge] = [lattice(side, side), Array.from({ length: side }, (_, v) => v)];
  agree([lu(J.schurComplement(edge)).inverseDiagonal()[7]], [lu(J).inverseDiagonal()[7]]);
  compare(
    `Schur complement on an edge of a ${side}×${side} grid`,
    'lu',
    () => J.schurComplement(edge),
    () => lu(J, ONE),
  );
}

const mesh = workloads.mesh300();
agree(factorize(mesh).sandwich(mesh).diagonal(), factorize(mesh).inverseDiagonal());
compare(
  'diagonal of a sandwich on mesh300',
  'a factorization with its diagonal',
  () => factorize(mesh, ONE).sandwich(mesh).diagonal(),
  () => factorize(mesh, ONE).inverseDiagonal(),
);

const grid = workloads.grid300();
const edge = SparseMatrix.fromTriplets({
  rows: grid.rows,
  columns: grid.rows,
  rowIndices: [5, 7e4, 7e4],
  columnIndices: [5, 7e4, 5],
  values: [1, 1, -1],
  symmetric: true,
});
const [factor, changed] = [cholesky(grid, ONE), grid.add(edge)];
factor.inverseDiagonal();
const [updated, afresh] = [
  () => factor.update(edge).inverseDiagonal(),
  () => factor.refactor(changed).inverseDiagonal(),
];
agree(updated(), afresh());
compare('update of grid300 by an edge, with the diagonal', 'refactor', updated, afresh);

const strip = lattice(8, 400);
const partitions = Object.fromEntries(
  [8, 32, 64, 128, 320].map((width) => [`blocks of ${width}`, Partition.uniform(strip.rows, width)]),
);
const predicted = table('Predictions of comparePartitions, on an 8×400 grid', [
  'partition',
  'predicted operations',
  'ms',
]);
for (const { name, flops, seconds: time } of comparePartitions(strip, partitions, { measure: true }))
  predicted(name, figure(flops), ms(time));
