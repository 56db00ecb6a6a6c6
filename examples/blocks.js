// The thin membrane of Giscard, Choo, Thwaite and Jaksch in blocks, and what blocks save on larger grids.
import { blockPathSum, comparePartitions, Partition, SparseMatrix, thinMembrane } from 'pathsum';

// The paper's Example 2, with a = b = 1. Its three blocks form a triangle.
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
const J = SparseMatrix.fromBlocks([
  [L, E, E],
  [E, L, E],
  [E, E, L],
]);
const partition = Partition.uniform(9, 3);
console.log(`The thin membrane, in three blocks of three:\n\n${J.partition(partition)}\n`);

const inverse = blockPathSum(J, { partition });
const written = (block) =>
  block
    .to2DArray()
    .map((row) => row.map((value) => value.toFixed(5).padStart(10)).join(''))
    .join('\n');
console.log(`Block (1, 0) of its inverse:\n${written(inverse.block(1, 0))}\n`);
for (const { vertices, value } of inverse.paths(1, 0))
  console.log(`The path ${vertices.join(' → ')} adds\n${written(value)}\n`);

console.log(
  'The diagonal of the inverse by path-sum, in milliseconds:\n\n   grid    scalars   rows as blocks',
);
for (const side of [3, 4, 5, 30]) {
  const grid = thinMembrane(side, side).observe({ indices: [0], values: [0], noiseVariance: 1 }).precision;
  const partitions = {
    scalars: Partition.uniform(side * side, 1),
    rows: Partition.uniform(side * side, side),
  };
  const [scalars, rows] = comparePartitions(grid, partitions, { measure: true }).map(({ seconds }) =>
    seconds === undefined ? 'too many' : (1000 * seconds).toFixed(2),
  );
  console.log(`${side}×${side}`.padStart(7) + scalars.padStart(11) + rows.padStart(17));
}
console.log(
  '\nIn scalars, the number of paths grows exponentially with the width. In rows, the graph is a chain.\n',
);
