import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { formatMatrixMarket } from '../../src/index.js';
import { expectClose } from '../support/assertions.js';
import { cycle5, grid } from '../support/models.js';

const folder = mkdtempSync(join(tmpdir(), 'pathsum-'));
const command = `"${process.execPath}" "${resolve('dist/cli/main.js')}"`;
const run = (line) => spawnSync(`${command} ${line}`, { cwd: folder, shell: true, encoding: 'utf8' });
const json = (line) => JSON.parse(run(`${line} --format json`).stdout);
afterAll(() => rmSync(folder, { recursive: true }));

for (const [name, text] of Object.entries({
  'J.mtx': formatMatrixMarket(cycle5(0.3)),
  'big.mtx': formatMatrixMarket(grid(100)),
  'singular.mtx': formatMatrixMarket(grid(3, 0)),
  'h.txt': '1\n0\n0\n0\n0\n',
  'groups.txt': '1 5\n2 3 4\n',
  'labelled.csv': ',=1+1,"a,b"\n=1+1,4,0\n"a,b",0,1\n',
  'data.csv': 'a;b;c\n1;2;2\n2;1,5;3\n4;5;4\n5;4;7\n3;3;1\n',
  'edges.csv': 'from,to\na,b\n1,c\n',
}))
  writeFileSync(join(folder, name), text);

test.each(['', '--method path-sum', '--partition banded', '--partition groups.txt --base 1'])(
  'marginals %s',
  (flags) => {
    const { mean, variance } = json(`marginals J.mtx --potential h.txt ${flags}`);
    expectClose(
      [mean, variance],
      [605, -195, 45, 45, -195, 605, 605, 605, 605, 605].map((x) => x / 488),
      1e-14,
    );
  },
);

test('CSV goes to stdout or whole to a file, and labels cannot become formulas', () => {
  const expected = `index,label,mean,variance\n1,"'=1+1",0,0.25\n2,"a,b",0,1\n`;
  expect(run('marginals - --base 1 < labelled.csv')).toMatchObject({
    status: 0,
    stdout: expected,
    stderr: '',
  });
  expect(run('marginals labelled.csv --base 1 -o out.csv').stdout).toBe('');
  expect(run('marginals singular.mtx -o out.csv').status).toBe(1);
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe(expected);
  expect(readdirSync(folder).filter((name) => name.startsWith('out'))).toEqual(['out.csv']);
});

test('inspect', () => {
  expect(json('inspect J.mtx')).toMatchObject({
    size: 5,
    bandwidth: 4,
    components: 1,
    definiteness: 'positive definite',
    walkSummable: true,
    partitions: { tree: { largestBlock: 2 } },
  });
  expect(run('inspect singular.mtx').stdout).toMatch(/definiteness +singular\nwalk-summable +no/);
});

test('explain', () => {
  const { paths, covariance, listed } = json('explain J.mtx 2 1 --base 1');
  expect(paths.map(({ vertices }) => vertices)).toEqual([
    [1, 2],
    [1, 5, 4, 3, 2],
  ]);
  expectClose([covariance, listed], [-195 / 488, -195 / 488]);
  expect(run('explain big.mtx 0 1 --limit 2').stdout).toMatch(
    /^path,length,contribution\n1 > 0,1,0\.\d+\n1 > 101 > 100 > 0,3,0\.\d+\n$/,
  );
});

test('fit', () => {
  const { precision, ...rest } = json('fit data.csv --edges edges.csv');
  expect(rest).toMatchObject({ columns: ['a', 'b', 'c'], degreesOfFreedom: 1, converged: true });
  expect(precision[0][2]).toBe(0);
  expect(run('fit data.csv --edges edges.csv').stderr).toMatch(/^Deviance/);
});

test.each([
  ['', /command is missing/],
  ['marginals', /Call it as/],
  ['marginals absent.mtx', /Cannot read absent.mtx: no such file/],
  ['marginals J.mtx --bogus', /bogus/],
  ['marginals J.mtx --edges x', /takes no --edges/],
  ['marginals J.mtx -o absent/out.csv', /Cannot write/],
  ['marginals J.mtx --partition groups.txt', /no variable "5".*--base/],
  ['marginals singular.mtx --base 1', /singular.*count from 0/],
  ['fit data.csv --edges h.txt', /h.txt: Line 1/],
])('"%s" fails in one line', (line, message) => {
  const { status, stdout, stderr } = run(line);
  expect([status, stdout, stderr.split('\n').length]).toEqual([1, '', 2]);
  expect(stderr).toMatch(message);
});

test('help has examples and the index base, and a closed pipe is quiet', () => {
  expect(run('--help').stdout).toMatch(/count from 0.*Examples/s);
  expect(run('marginals big.mtx | head -n 1')).toMatchObject({ stdout: 'index,mean,variance\n', stderr: '' });
});
