// The native backend, for real. It needs OpenBLAS or Accelerate, so `npm test` leaves it out.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { blockPathSum, cholesky, lu, Partition } from 'pathsum';
import { nativeBlas } from 'pathsum/blas';
import { lattice, wave } from '../bench/workloads.js';

const native = nativeBlas();
const [cube, strip] = [lattice(14, 14, 14), wave(60, 12)];
const parts = (values) => values.flatMap(({ re, im }) => [re, im]);

for (const [name, run] of Object.entries({
  cholesky: (options) => cholesky(cube, options).inverseDiagonal(),
  lu: (options) => parts(lu(wave(70, 70), options).inverseDiagonal()),
  blockPathSum: (options) =>
    parts(blockPathSum(strip, { partition: Partition.uniform(720, 60), ...options }).diagonal()),
}))
  test(`${name} uses the BLAS, agrees with the portable kernels, and has the same bits on any threads`, () => {
    let calls = 0;
    const blas = { ...native, multiply: (...operands) => (calls++, native.multiply(...operands)) };
    const found = run({ blas, threads: 1 });
    const [used, expected] = [calls, run({})];
    assert.ok(used > 0 && calls === used);
    assert.ok(found.every((value, k) => Math.abs(value - expected[k]) < 1e-10));
    assert.deepEqual(run({ blas, threads: 2 }), found);
  });

test('a library that is missing gets advice', () => {
  assert.throws(() => nativeBlas('libnothing.so'), {
    code: 'INVALID_INPUT',
    message: /libnothing.so; install OpenBLAS/,
  });
  assert.throws(() => cholesky(cube, { blas: true }), { code: 'INVALID_INPUT', message: /nativeBlas/ });
});
