import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { cpuQuota } from '../../../src/algebra/kernels/threads/node.js';
import {
  blockPathSum,
  cholesky,
  complexRing,
  doubleDoubleRing,
  Gmrf,
  lu,
  modularRing,
  Partition,
  RingMatrix,
} from '../../../src/index.js';
import { expectRefusal } from '../../support/assertions.js';
import { grid, gridEdges, laplacian } from '../../support/models.js';

const J = grid(170);
const expected = cholesky(J, { threads: 1 }).inverseDiagonal();
const bitsOf = (values) => Buffer.from(values.buffer).toString('base64');

/** What a script prints, in a process that must end by itself. `J` is a large grid there. */
function runScript(code, [program, ...operands] = [process.execPath]) {
  const head = `import { cholesky, thinMembrane } from 'pathsum';
    const J = thinMembrane(250, 250).observe({ indices: [0], values: [0], noiseVariance: 1 }).precision;
    const run = (threads) => String(cholesky(J, { threads }).inverseDiagonal());
    const threads = process.getBuiltinModule('node:worker_threads'), { Worker } = threads, started = [];
    threads.Worker = class extends Worker { constructor(...given) { super(...(globalThis.edit?.(...given) ?? given)); started.push(this); } };`;
  const { stdout, stderr, status } = spawnSync(
    program,
    [...operands, '--input-type=module', '-e', head + code],
    { encoding: 'utf8', timeout: 60_000 },
  );
  expect(status, stderr).toBe(0);
  return stdout.trim();
}

test('results have the same bits on any number of threads', () => {
  const indefinite = laplacian(170 ** 2, gridEdges(170), -0.3);
  const general = bitsOf(lu(indefinite, { threads: 1 }).inverseDiagonal());
  for (const threads of [2, 3, 5]) {
    expect(bitsOf(cholesky(J, { threads }).inverseDiagonal()) === bitsOf(expected)).toBe(true);
    expect(bitsOf(lu(indefinite, { threads }).inverseDiagonal()) === general).toBe(true);
  }
});

test.each([
  ['complex', complexRing, (x) => ({ re: x, im: x / 3 })],
  ['double-double', doubleDoubleRing, (x) => doubleDoubleRing.of(x)],
  ['modular', modularRing(1_000_003), (x) => BigInt(Math.round(10 * x))],
])('%s products have the same bits on any number of threads', (_, ring, element) => {
  const matrix = RingMatrix.from(grid(51)).map(ring, element);
  const diagonalsOn = (threads) => [
    lu(matrix, { threads }).inverseDiagonal(),
    blockPathSum(matrix, { threads, partition: Partition.uniform(matrix.size, 51) }).diagonal(),
  ];
  const alone = diagonalsOn(1);
  for (const threads of [2, 3]) expect(diagonalsOn(threads)).toEqual(alone);
});

test('marginals hand their execution options to the path-sum', () => {
  const phases = new Set();
  new Gmrf({ precision: grid(5) }).marginals({
    method: 'path-sum',
    onProgress: ({ phase }) => phases.add(phase),
  });
  expect([...phases]).toEqual(['factorization', 'inversion']);
});

test('after a refusal or a cancellation, the next call works', () => {
  expectRefusal(() => cholesky(grid(170, -0.01), { threads: 2 }), 'NOT_POSITIVE_DEFINITE', /indefinite/);
  const onProgress = ({ phase, fraction }) => {
    if (phase === 'factorization' && fraction > 0.3) throw new RangeError('cancelled');
  };
  expect(() => cholesky(J, { threads: 2, onProgress })).toThrow('cancelled');
  expect(bitsOf(cholesky(J, { threads: 2 }).inverseDiagonal()) === bitsOf(expected)).toBe(true);
  expectRefusal(() => cholesky(J, { threads: 0 }), 'INVALID_INPUT', /threads/);
});

test('small work starts no worker, and idle workers let the process end', () => {
  expect(
    runScript(
      'cholesky([[2, 1], [1, 2]], { threads: 4 }); const before = started.length; run(3); console.log(before, started.length);',
    ),
  ).toBe('0 2');
});

test('where workers may not start, one thread gives the result', () => {
  expect(
    runScript(
      "globalThis.edit = () => { throw new Error('forbidden'); }; console.log(run(2) === run(1), started.length);",
    ),
  ).toBe('true 0');
});

test('a worker that dies at its work gives an error, and the next call works', () => {
  const code = `globalThis.edit = (script, options) => [script.replace('kernels.runPart(', 'process.exit('), options];
    let code;
    for (let k = 0; k < 50 && !code; k++) try { run(2); } catch (error) { code = error.code; }
    globalThis.edit = undefined;
    console.log(code, run(2) === run(1));`;
  expect(runScript(code)).toBe('LIMIT_EXCEEDED true');
});

test("where the global timers are the web's, workers run, close when idle and let the process end", () => {
  const code = `const { setTimeout: set, setInterval: repeat } = globalThis;
    globalThis.setTimeout = (...given) => Number(set(...given));
    const isSame = run(2) === run(1), awake = repeat(() => {}, 100);
    await new Promise((resolve) => started[0].on('exit', resolve));
    clearInterval(awake);
    run(2);
    process.on('exit', () => console.log(isSame, started.map(({ threadId }) => threadId > 0).join()));`;
  expect(runScript(code)).toBe('true false,true');
});

test.runIf(process.platform === 'linux').each([
  [16, 0, 0],
  [40, 1, 19],
])('with %i GiB of addresses, only the workers that fit start', (gibibytes, least, most) => {
  const limited = ['sh', '-c', `ulimit -v ${gibibytes * 2 ** 20} && exec "$@"`, 'sh', process.execPath];
  const code = `const isSame = run(64) === run(1), awake = setInterval(() => {}, 100);
    await Promise.all(started.map((worker) => new Promise((resolve) => worker.on('exit', resolve))));
    clearInterval(awake);
    console.log(JSON.stringify([isSame, started.length]));`;
  const [isSame, workers] = JSON.parse(runScript(code, limited));
  expect(isSame).toBe(true);
  expect(workers).toBeGreaterThanOrEqual(least);
  expect(workers).toBeLessThanOrEqual(most);
});

test.each([
  ['version 2', '0::/', { 'cpu.max': '150000 100000' }, 1.5],
  ['version 2 without a quota', '0::/', { 'cpu.max': 'max 100000' }, Infinity],
  ['a tighter group above', '0::/a/b', { 'a/cpu.max': '2000 1000', 'a/b/cpu.max': '4000 1000' }, 2],
  ['a tighter group below', '0::/a/b', { 'a/cpu.max': '2000 1000', 'a/b/cpu.max': '500 1000' }, 0.5],
  [
    'version 1, mounted at its own group',
    '3:cpuset:/\n2:cpu,cpuacct:/docker/f\n0::/',
    { 'cpu/cpu.cfs_quota_us': '300000', 'cpu/cpu.cfs_period_us': '100000' },
    3,
  ],
  [
    'version 1 without a quota',
    '1:cpu:/',
    { 'cpu/cpu.cfs_quota_us': '-1', 'cpu/cpu.cfs_period_us': '100000' },
    Infinity,
  ],
  [
    "another controller's group",
    '2:cpuset:/a\n1:cpu:/',
    { 'cpu/a/cpu.cfs_quota_us': '1000', 'cpu/a/cpu.cfs_period_us': '1000' },
    Infinity,
  ],
  ['no control groups', '', {}, Infinity],
])('the CPU quota is read: %s', (_, groups, files, cores) => {
  const read = (path) => (path === '/proc/self/cgroup' ? groups : files[path.replace('/sys/fs/cgroup/', '')]);
  expect(cpuQuota((path) => (read(path) ? `${read(path)}\n` : ''))).toBe(cores);
});

test('the default number of threads follows the CPU quota', () => {
  const code = `const fs = process.getBuiltinModule('node:fs');
    const files = { '/proc/self/cgroup': '0::/\\n', '/sys/fs/cgroup/cpu.max': '250000 100000\\n' };
    fs.readFileSync = (path) => files[path];
    process.getBuiltinModule('node:os').availableParallelism = () => 64;
    cholesky(thinMembrane(500, 500).observe({ indices: [0], values: [0], noiseVariance: 1 }).precision);
    console.log(started.length);`;
  expect(runScript(code)).toBe('2');
});
