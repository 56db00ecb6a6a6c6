import { cholesky, comparePartitions, factorize, lu, Partition, SparseMatrix } from 'pathsum';
import { agree, figure, inTurns, ms, seconds, table, times } from './measure.js';
import { blockGrid, lattice, shuffled, sightings, uniform, workloads } from './workloads.js';

const ONE = { threads: 1 };
const row = table('Each job beside the plain way, on one thread', ['job', 'plain way', 'ratio']);
function compare(job, plain, ...works) {
  const [ours, theirs] = inTurns(works, (work) => ({
    seconds: seconds(work),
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

const solve = (A, x) => () => factorize(A, ONE).solve(x);
const refactor =
  (A, x, factor = factorize(A, ONE)) =>
  () =>
    factor.refactor(A).solve(x);
const repeated = (A, x) => () => Array.from({ length: 50 }, () => A.multiply(x)).pop();
for (const [job, blocks, prepare] of [
  ['factorize and solve, 60×60 grid of 3×3 blocks', blockGrid(60, 3), solve],
  ['the same, unsymmetric, 40×40 grid of 4×4 blocks', blockGrid(40, 4, 0.5), solve],
  ['refactor and solve, 30×30 grid of 6×6 blocks', blockGrid(30, 6), refactor],
  ['product with a vector, 60×60 grid of 3×3 blocks', blockGrid(60, 3), repeated],
  ['3·A − A, 30×30 grid of 6×6 blocks', blockGrid(30, 6), (A, x) => () => A.scale(3).subtract(A).multiply(x)],
  [
    'AᵀA of 50 cameras and 5,000 points',
    sightings(50, 5000),
    (A, x) => () => A.transpose().multiply(A).multiply(x),
  ],
]) {
  const scalars = blocks.toSparse();
  const [ours, theirs] = [blocks, scalars].map((A) => prepare(A, new Float64Array(scalars.columns).fill(1)));
  agree(ours(), theirs());
  compare(job, 'the same in scalars', ours, theirs);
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
