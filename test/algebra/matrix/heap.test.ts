import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

/** For each call, 'done' or the message of its refusal, from one process with a heap of this size. */
function outcomes(mebibytes, calls) {
  const script = `import { booleanSemiring, closure, complexRing, denseRing, Graph, matrixRing, Partition, rationalRing, realRing, RingMatrix, SparseMatrix } from 'pathsum';
    const ones = (rows, columns) => Array.from({ length: rows }, () => Array(columns).fill(1));
    const [column, row] = [ones(3000, 1), ones(1, 3000)];
    for (const call of [${calls.map((call) => `() => ${call}`).join()}])
      try { call(); console.log('done'); } catch (error) { console.log(error.code, error.message); }`;
  const flags = [`--max-old-space-size=${mebibytes}`, '--input-type=module'];
  const { stdout, stderr, status } = spawnSync(process.execPath, [...flags, '-e', script], {
    encoding: 'utf8',
  });
  const lines = stdout.split('\n').slice(0, -1);
  expect(status, `${calls[lines.length]}\n${stderr}`).toBe(0);
  return lines;
}

test('a call whose objects cannot fit in the heap is refused', () => {
  const calls = [
    'SparseMatrix.identity(6000).to2DArray()',
    'RingMatrix.identity(complexRing, 3000).to2DArray()',
    'RingMatrix.fromEntries(denseRing, [1e7, 1], [])',
    'RingMatrix.fromEntries(complexRing, [1e7, 1], []).multiply([{ re: 1, im: 0 }])',
    'RingMatrix.fromEntries(complexRing, [1e7, 1e7 + 1], []).diagonal()',
    'RingMatrix.identity(rationalRing, 1e7)',
    'RingMatrix.identity(rationalRing, 1).submatrix(Array(3000).fill(0))',
    'RingMatrix.fromRows(rationalRing, column).kronecker(RingMatrix.fromRows(rationalRing, row))',
    'RingMatrix.fromRows(rationalRing, column).multiply(RingMatrix.fromRows(rationalRing, row))',
    'RingMatrix.fromBlocks(Array(50).fill(Array(50).fill(RingMatrix.identity(rationalRing, 3000))))',
    'RingMatrix.identity(matrixRing(realRing), [6000]).get(0, 0)',
    'RingMatrix.identity(denseRing, 8e5).map(denseRing, (block) => block)',
    'matrixRing(realRing).one(30000)',
    'matrixRing(matrixRing(realRing), { entrySize: 500 }).zero(20, 20)',
    'matrixRing(complexRing).mul(...[column, row].map((a) => a.map((line) => line.map((re) => ({ re, im: 0 })))))',
    'Partition.uniform(1e7, 1).groups',
    'Partition.uniform(2e6, 1).describe(SparseMatrix.identity(2e6)).flops',
    'Graph.fromEdges(1e7, []).components()',
    'Graph.fromEdges(1e7, []).labels',
    'closure(booleanSemiring, 1e7, [])',
  ];
  const found = outcomes(128, calls);
  calls.forEach((call, k) => expect(found[k], call).toMatch(/^LIMIT_EXCEEDED .* heap; /));
});

test('real and complex scalars take none of the heap, in blocks or not', () => {
  const calls = [
    'SparseMatrix.identity(6000).partition(Partition.uniform(6000, 6000))',
    'SparseMatrix.identity(5e5).partition(Partition.uniform(5e5, 1))',
    'RingMatrix.identity(realRing, 2e7)',
    'RingMatrix.identity(denseRing, 8e5)',
    'RingMatrix.identity(matrixRing(realRing), [30000])',
    'RingMatrix.identity(matrixRing(realRing), Array(1000).fill(500))',
    'RingMatrix.identity(denseRing, [6000]).flatten()',
    'RingMatrix.identity(complexRing, 3000).partition(Partition.uniform(3000, 3000))',
    'RingMatrix.from(SparseMatrix.identity(3e6))',
    'RingMatrix.from(column).kronecker(RingMatrix.from(row))',
    'RingMatrix.from(column).multiply(RingMatrix.from(row))',
    'RingMatrix.fromBlocks(Array(50).fill(Array(50).fill(RingMatrix.identity(realRing, 3000))))',
    'RingMatrix.fromEntries(realRing, 1e7, [])',
  ];
  expect(outcomes(128, calls)).toEqual(calls.map(() => 'done'));
});

test('the limit follows the heap', () => {
  const calls = [
    'RingMatrix.identity(rationalRing, 1e6)',
    'matrixRing(realRing).one(4500)',
    'closure(booleanSemiring, 8e5, [])',
  ];
  for (const line of outcomes(64, calls)) expect(line).toMatch(/^LIMIT_EXCEEDED/);
  expect(outcomes(256, calls)).toEqual(['done', 'done', 'done']);
});
