// Example 2 of Giscard, Choo, Thwaite and Jaksch: the thin membrane, with blocks L and E on a triangle.
import { expressionRing, matrixRing, pathSum, rationalFunctionRing, RingMatrix } from 'pathsum';

const onTriangle = (ring, L, E) =>
  pathSum(
    RingMatrix.fromRows(ring, [
      [L, E, E],
      [E, L, E],
      [E, E, L],
    ]),
  );

const fraction = onTriangle(expressionRing, expressionRing.symbol('L'), expressionRing.symbol('E')).entry(
  0,
  0,
);
console.log(`The branched continued fraction:\n\n${fraction}\n\nIn LaTeX:\n\n${fraction.toLatex()}\n`);

const ring = rationalFunctionRing('a');
const block = (rows) =>
  rows.map((row) => row.map((entry) => (typeof entry === 'number' ? ring.of(entry) : entry)));
const d = ring.add(ring.variable, ring.of(5));
const L = block([
  [d, -1, 0],
  [-1, d, -1],
  [0, -1, d],
]);
const E = block([
  [-1, -1, 0],
  [-1, 0, -1],
  [0, -1, -1],
]);

console.log('The same block in closed form, for b = 1:\n');
onTriangle(matrixRing(ring), L, E)
  .entry(0, 0)
  .forEach((row, i) => row.slice(i).forEach((entry, k) => console.log(`(${i}, ${i + k})  ${entry}`)));
