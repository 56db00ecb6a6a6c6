// The package as a stranger gets it. It needs git and a registry, so `npm test` leaves it out.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';

const folder = mkdtempSync(join(tmpdir(), 'pathsum-'));
after(() => rmSync(folder, { recursive: true }));
const run = (cwd, command, ...operands) =>
  execFileSync(command, operands, { cwd, encoding: 'utf8', stdio: 'pipe' });
const tool = (name) => resolve('node_modules/.bin', name);

run('.', 'npm', 'pack', '--pack-destination', folder);
const tarball = join(folder, readdirSync(folder)[0]);

const PROGRAM = `
import { blockPathSum, cholesky, Gmrf, pathSum, rationalRing, RingMatrix, type Ring } from 'pathsum';
const J = [[5, 3], [3, 5]];
const variances: Float64Array[] = [blockPathSum(J, { partition: [[0, 1]] }).diagonal(), cholesky(J).inverseDiagonal()];
variances.push(new Gmrf({ precision: J }).marginals().variance);
const exact = pathSum(RingMatrix.fromRows(rationalRing, J.map((row) => row.map(rationalRing.of))));
// @ts-expect-error A ring of fractions is no ring of numbers.
export const wrong: Ring<number> = rationalRing;
console.log(variances.map((values) => values[0].toFixed(6)).join(), exact.entry(0, 0).toFraction());
`;

test('publint and are-the-types-wrong accept the tarball', () => {
  run('.', tool('publint'), 'run', '--strict', tarball);
  run('.', tool('attw'), '--profile', 'esm-only', tarball);
});

for (const [name, source] of Object.entries({ tarball, git: `git+${pathToFileURL(resolve('.'))}` })) {
  test(`installed from ${name}, it type-checks and runs without a compiler`, () => {
    const project = join(folder, name);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    writeFileSync(join(project, 'main.ts'), PROGRAM);
    writeFileSync(join(project, 'J.csv'), '4,0\n0,1\n');
    run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
    assert.deepEqual(
      readdirSync(join(project, 'node_modules')).filter((module) => /script/.test(module)),
      [],
    );

    run(project, tool('tsc'), '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts');
    assert.equal(run(project, process.execPath, 'main.js'), '0.312500,0.312500,0.312500 5/16\n');
    assert.equal(
      run(project, 'node_modules/.bin/pathsum', 'marginals', 'J.csv'),
      'index,mean,variance\n0,0,0.25\n1,0,1\n',
    );
  });
}
