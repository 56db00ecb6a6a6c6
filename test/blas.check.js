// The native backend, for real. It needs OpenBLAS or Accelerate, so `npm test` leaves it out.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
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
    for (const threads of [2, 3]) assert.deepEqual(run({ blas, threads }), found);
  });

/** The BLAS, and the number of calls that this thread has made to it. */
function counted() {
  const blas = {
    ...native,
    calls: 0,
    multiply: (...operands) => (blas.calls++, native.multiply(...operands)),
  };
  return blas;
}

test('workers call the BLAS too, and go back to the portable kernels without it', () => {
  const [alone, portable] = [counted(), cholesky(cube, { threads: 1 }).inverseDiagonal()];
  const expected = cholesky(cube, { blas: alone, threads: 1 }).inverseDiagonal();
  // The caller does all the work until a worker has started.
  let isShared = false;
  for (let run = 0; run < 200 && !isShared; run++) {
    const blas = counted();
    assert.deepEqual(cholesky(cube, { blas, threads: 2 }).inverseDiagonal(), expected);
    isShared = blas.calls < alone.calls;
  }
  assert.ok(isShared);
  assert.deepEqual(cholesky(cube, { threads: 2 }).inverseDiagonal(), portable);
});

for (const engine of [cholesky, lu])
  test(`${engine.name} takes several right-hand sides through the BLAS`, () => {
    const blas = counted();
    const X = Array.from({ length: cube.rows }, (_, i) =>
      Array.from({ length: 40 }, (_, j) => Math.sin(i * j + 1)),
    );
    const [factor, B] = [engine(cube, { blas }), cube.multiply(X).to2DArray()];
    blas.calls = 0;
    assert.ok(factor.solve(B).sub(X).abs().max() < 1e-10);
    assert.ok(blas.calls > 0);
  });

test('a library that is missing gets advice', () => {
  assert.throws(() => nativeBlas('libnothing.so'), {
    code: 'INVALID_INPUT',
    message: /libnothing.so; install OpenBLAS/,
  });
  assert.throws(
    () => nativeBlas('libnothing.so'),
    ({ cause }) => cause instanceof Error,
  );
  assert.throws(() => cholesky(cube, { blas: true }), { code: 'INVALID_INPUT', message: /nativeBlas/ });
});

test('a process ends cleanly while its workers are loading the BLAS', () => {
  const program = `
    import { cholesky } from 'pathsum';
    import { nativeBlas } from 'pathsum/blas';
    const J = Array.from({ length: 200 }, (_, i) => Array.from({ length: 200 }, (_, j) => (i === j ? 300 : 1)));
    cholesky(J, { blas: nativeBlas(), threads: 8 });
    setTimeout(() => {}, Number(process.argv[1]));`;
  for (let delay = 0; delay <= 150; delay += 10)
    assert.equal(spawnSync(process.execPath, ['--input-type=module', '-e', program, `${delay}`]).status, 0);
});
