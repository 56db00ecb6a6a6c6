import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { inverse, Matrix } from 'ml-matrix';
import { afterAll, expect, test } from 'vitest';
import { smooth, tracker } from '../examples/kalman.js';
import { covariances as poseCovariances, odometry } from '../examples/pose-graph.js';
import { transport } from '../examples/wire.js';
import { expectClose } from './support/assertions.js';
import { membraneClosedForms, randomSource, table } from './support/models.js';

const folder = mkdtempSync(join(tmpdir(), 'pathsum-'));
afterAll(() => rmSync(folder, { recursive: true }));

function printedBy(name) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve('examples', name)], {
    cwd: folder,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  return stdout;
}
const numbersIn = (text, pattern) =>
  Array.from(text.matchAll(pattern), ([, ...parts]) => parts.map(Number)).flat();

test('the Kalman recipe is the smoother of Rauch, Tung and Striebel', () => {
  const { F, Q, H, R, P0 } = tracker;
  const ys = table(50, 1, randomSource(1));
  const steps = [];
  for (const y of ys) {
    const last = steps.at(-1);
    const [ahead, spread] = last
      ? [F.mmul(last.x), F.mmul(last.P).mmul(F.transpose()).add(Q)]
      : [Matrix.zeros(2, 1), P0];
    const gain = spread.mmul(H.transpose()).mmul(inverse(H.mmul(spread).mmul(H.transpose()).add(R)));
    steps.push({
      ahead,
      spread,
      x: gain.mmul(Matrix.columnVector(y).sub(H.mmul(ahead))).add(ahead),
      P: Matrix.sub(spread, gain.mmul(H).mmul(spread)),
    });
  }
  for (let t = ys.length - 2; t >= 0; t--) {
    const [own, next] = steps.slice(t);
    const back = own.P.mmul(F.transpose()).mmul(inverse(next.spread));
    own.x.add(back.mmul(Matrix.sub(next.x, next.ahead)));
    own.P.add(back.mmul(Matrix.sub(next.P, next.spread)).mmul(back.transpose()));
  }
  const { means, covariances } = smooth(tracker, ys);
  expectClose([means, covariances], [steps.map(({ x }) => x), steps.map(({ P }) => P)], 1e-9);
});

test('a clean wire passes its open channels, and one impurity scatters as it should', () => {
  expectClose(
    [-3.3, -1.1, 0.3].map((energy) => transport(energy, 64, 20).transmission),
    [17, 42, 53],
    1e-9,
  );
  expectClose(transport(1, 1, 9, (slice) => (slice === 4 ? 2 : 0)).transmission, 1 / (1 + 2 ** 2 / (4 - 1)));
});

test('the current of a disordered wire is conserved', () => {
  const { transmission, currents } = transport(0.4, 5, 12, (slice, site) =>
    Math.sin(7 * slice + site * site),
  );
  expectClose(
    currents,
    currents.map(() => transmission),
    1e-9,
  );
});

test('each resistor lowers the resistance, the first by the rule for parallel ones', () => {
  const [before, ...after] = numbersIn(printedBy('resistances.js'), /(\d\.\d+) Ω/g);
  expectClose(after[0], 1 + 1 / (1 + 1 / (before - 1)), 1e-4);
  expect(after).toEqual(after.toSorted((a, b) => b - a));
});

test('the variance of the heading grows by each step of odometry', () => {
  expectClose(
    poseCovariances(odometry).map((block) => block.get(2, 2)),
    [0, ...odometry].map((_, k) => (k + 1) * 1e-4),
    1e-8,
  );
});

test('the first example shows a block of the inverse, its paths, and the times', () => {
  const text = printedBy('blocks.js');
  const [block, ...paths] = text
    .split(/inverse:|adds/)
    .slice(1)
    .map((part) => numbersIn(part, /(-?\d\.\d{5})/g));
  expectClose(
    block,
    paths[0].map((value, k) => value + paths[1][k]),
    2e-5,
    1,
  );
  expect(text).toMatch(/30×30 +too many +\d/);
});

test('the membrane prints the closed forms of the paper', () => {
  const entries = Array.from(printedBy('membrane.js').matchAll(/^\((\d), (\d)\) +(.*)$/gm));
  const valueAt2 = (formula) => new Function('a', `return ${formula.replaceAll('^', '**')}`)(2);
  expect(entries).toHaveLength(6);
  expectClose(
    entries.map(([, , , formula]) => valueAt2(formula)),
    entries.map(([, i, j]) => membraneClosedForms(2, 1)[0][i][j]),
  );
});

test("the Green's function prints a density that is even in the energy, with nearly all of one state", () => {
  const densities = numbersIn(printedBy('greens-function.js'), /^ *-?\d\.\d\d +(\d\.\d+)/gm);
  expectClose(densities, densities.toReversed());
  expectClose(
    densities.reduce((sum, density) => sum + 0.25 * density, 0),
    0.98,
    0.03,
  );
});

test('kriging prints its fit, and draws two panels', () => {
  expect(printedBy('kriging.js')).toMatch(/field.range +\d.*field.sd +\d.*noise.sd +0\./s);
  const svg = readFileSync(join(folder, 'kriging.svg'), 'utf8');
  expect([svg.match(/<circle/g).length, svg.includes('NaN')]).toEqual([600, false]);
});

test('one edge cures the artifact of the multiscale tree', () => {
  const text = printedBy('multiscale.js');
  expect(numbersIn(text, /(\d\.\d\d)\d for the tree, (\d\.\d\d)/g)).toEqual([0.25, 0.15]);
  expect(text).toMatch(/rate 0\.\d+, to the exact variances/);
});

test('two trees converge faster than one, and conjugate gradients faster still', () => {
  const counts = numbersIn(printedBy('convergence.js'), /in (\d+) iterations/g);
  expect(counts).toHaveLength(6);
  for (const moment of [counts.slice(0, 3), counts.slice(3)])
    expect(moment).toEqual(moment.toSorted((a, b) => b - a));
});
