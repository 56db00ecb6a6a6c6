// The package as a stranger gets it. It needs git and a registry, so `npm test` leaves it out.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  readFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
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
import { denseRing, fitLatentModel, matern, Mesh, blockPathSum, cholesky, Gmrf, pathSum, rationalRing, RingMatrix, type Ring } from 'pathsum';
const J = [[5, 3], [3, 5]];
const variances: Float64Array[] = [blockPathSum(J, { partition: [[0, 1]] }).diagonal(), cholesky(J).inverseDiagonal()];
variances.push(new Gmrf({ precision: J }).marginals().variance);
const exact = pathSum(RingMatrix.fromRows(rationalRing, J.map((row) => row.map(rationalRing.of))));
export const blocks = pathSum(RingMatrix.fromRows(denseRing, [[J]])).entry(0, 0).get(0, 0) + denseRing.mul(J, J).rows;
const mesh = Mesh.around([[0, 0], [1, 1]]);
export const fitLater = () => fitLatentModel({ response: [1], effects: { u: { prior: (p) => matern(mesh, p), indices: [0] } } });
const inBlocks = RingMatrix.fromRows(denseRing, [[J]]);
export const flat: Float64Array = cholesky(inBlocks).solve(inBlocks.multiply([1, 2]));
export const parts: Float64Array = cholesky(J).solve({ re: [1, 2], im: [3, 4] }).im;
export const text: string = RingMatrix.fromRows(rationalRing, [[1, '1/2']]).get(0, 1).toFraction();
export const cut: number = inBlocks.toSparse().partition([[0], [1]]).get(0, 0).rows;
// @ts-expect-error A ring of fractions is no ring of numbers.
export const wrong: Ring<number> = rationalRing;
console.log(variances.map((values) => values[0].toFixed(6)).join(), exact.entry(0, 0).toFraction());
`;

/** Whether workers start, and give the result of one thread. */
const THREADS = `
import { cholesky, thinMembrane } from 'pathsum';
let workers = 0;
process.on('worker', () => workers++);
const J = thinMembrane(200, 200).observe({ indices: [0], values: [0], noiseVariance: 1 }).precision;
const [one, two] = [1, 2].map((threads) => String(cholesky(J, { threads }).inverseDiagonal()));
setImmediate(() => console.log(one === two, workers));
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
    writeFileSync(join(project, 'threads.js'), THREADS);
    assert.equal(run(project, process.execPath, 'threads.js'), 'true 1\n');
    const installed = (path) => join(project, 'node_modules/pathsum', path);
    for (const page of [
      'README.md',
      ...readdirSync(installed('docs'))
        .filter((file) => file.endsWith('.md'))
        .map((file) => `docs/${file}`),
    ]) {
      const links = Array.from(
        readFileSync(installed(page), 'utf8').matchAll(/\]\(([\w./-]+)/g),
        ([, link]) => link,
      );
      assert.deepEqual(
        links.filter((link) => !existsSync(join(installed(page), '..', link))),
        [],
        page,
      );
    }
    if (name === 'tarball') {
      // The file of RingMatrix gives SparseMatrix its method `partition`, which a bundler must not drop.
      writeFileSync(
        join(project, 'small.js'),
        "import { SparseMatrix } from 'pathsum'; console.log(String(SparseMatrix.identity(3).partition([[0, 1], [2]]).rows));",
      );
      run(project, tool('rolldown'), 'small.js', '--platform', 'node', '--file', 'bundle.js');
      assert.equal(run(project, process.execPath, 'bundle.js'), '2\n');
      for (const example of readdirSync(installed('examples')))
        run(project, process.execPath, installed(`examples/${example}`));
      // A worker that dies under another runtime prints an error, and leaves the result right.
      writeFileSync(
        join(project, 'other.js'),
        THREADS.replace(/^(let workers|process\.on).*$/gm, '').replace(
          /^setImmediate.*/m,
          'setTimeout(() => console.log(String(one === two)), 500);',
        ),
      );
      for (const [runtime, ...flags] of [['deno', 'run', '--allow-all', '--no-lock'], ['bun']]) {
        const { stdout, stderr } = spawnSync(tool(runtime), [...flags, 'other.js'], {
          cwd: project,
          encoding: 'utf8',
        });
        assert.deepEqual([stdout, stderr], ['true\n', ''], runtime);
      }
      const { stderr } = spawnSync('node_modules/.bin/pathsum', ['marginals', 'J.csv', '--blas'], {
        cwd: project,
        encoding: 'utf8',
      });
      assert.match(stderr, /npm install koffi/);
    }
    assert.equal(
      run(project, 'node_modules/.bin/pathsum', 'marginals', 'J.csv'),
      'index,mean,variance\n0,0,0.25\n1,0,1\n',
    );
  });
}
