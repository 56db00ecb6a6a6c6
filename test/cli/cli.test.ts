import { spawnSync } from 'node:child_process';
import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
  statSync,
  lstatSync,
  truncateSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { besag, fitLatentModel, Graph, formatMatrixMarket } from '../../src/index.js';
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
  'lopsided.csv': '0,2\n1,1\n',
  'twice.txt': '1 5\n2 3 4 5\n',
  'commas.csv': 'h\n1,5\n2,5\n',
  'quoted.txt': '"a,b"\n"=1+1"\n',
  'r-edges.csv': '"","V1","V2"\n"1","a","b"\n"2","b","c"\n',
  'no-edges.csv': '"","V1","V2"\n',
  'complex.mtx': '%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 0 2\n',
  'J.mtx.gz': gzipSync(formatMatrixMarket(cycle5(0.3))),
  'cut.gz': gzipSync(formatMatrixMarket(cycle5(0.3))).subarray(0, 30),
  'groups.csv': 'group,region,y\na,01,1\na,01,3\nb,02,6\nb,02,8\nc,03,2\nc,03,4\nb,02,NA\n',
  'map.gal': '3\n1 1\n2\n2 2\n1 3\n3 1\n2\n',
  'tags.csv': 'a,</text><script>\n1,2\n2,4.1\n3,5.9\n4,8\n',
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
  ['marginals singular.mtx --base 1', /singular.*variable [1-9].*--null-space/],
  ['marginals lopsided.csv --base 1', /entry \(1, 2\).*pathsum inverse/],
  ['marginals J.mtx --partition twice.txt --base 1', /Index 5 is in groups 1 and 2/],
  ['marginals labelled.csv --potential commas.csv', /--decimal ,/],
  ['marginals big.mtx --max-bytes 10', /Raise --max-bytes\.$/m],
  ['marginals J.mtx --threads 0', /--threads/],
  ['marginals cut.gz', /cut.gz: The gzip data are damaged/],
  ['marginals /dev/zero', /over 500 MiB/],
  ['fit data.csv --edges edges.csv --penalty 1', /--penalty does not go with --edges/],
  ['latent groups.csv --response y --graph map.gal --region group', /region "a"/],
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

const textOf = (name) => readFileSync(join(folder, name), 'utf8');
const shell = (line) =>
  spawnSync(line.replaceAll('pathsum', command), { cwd: folder, shell: true, encoding: 'utf8' });

test('writing respects descriptors, pipes, links and modes', () => {
  const [expected, write] = [run('marginals J.mtx').stdout, 'pathsum marginals J.mtx -o'];
  const { stderr } =
    shell(`echo old > log; ${write} /dev/stdout >> log; ln -s /dev/fd/3 three; ${write} three 3>> log
    mkfifo pipe; cat pipe > piped & ${write} pipe; wait
    ln -s target dangling; ${write} dangling; chmod 664 target; (umask 077; ${write} dangling)
    echo old > first; ln first second; ${write} first`);
  expect([stderr, ...['log', 'piped', 'target', 'second'].map(textOf)]).toEqual([
    '',
    `old\n${expected}${expected}`,
    expected,
    expected,
    expected,
  ]);
  expect([
    lstatSync(join(folder, 'dangling')).isSymbolicLink(),
    statSync(join(folder, 'target')).mode & 0o777,
  ]).toEqual([true, 0o664]);
  expect(shell('(ulimit -f 1; pathsum marginals big.mtx -o target)').status).not.toBe(0);
  expect(textOf('target')).toBe(expected);
});

test('gzip, and files past the limit', () => {
  expect(run('marginals J.mtx.gz --threads 2').stdout).toBe(run('marginals J.mtx').stdout);
  writeFileSync(
    join(folder, 'bomb.gz'),
    Buffer.concat(new Array(501).fill(gzipSync(Buffer.alloc(2 ** 20, '\n')))),
  );
  writeFileSync(join(folder, 'huge.csv'), '');
  truncateSync(join(folder, 'huge.csv'), 2 ** 33);
  for (const name of ['bomb.gz', 'huge.csv']) expect(run(`marginals ${name}`).stderr).toMatch(/over 500 MiB/);
});

test('flags that settle a file', () => {
  expect(run('--version').stdout.trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
  expectClose(
    json('marginals labelled.csv --potential commas.csv --decimal , --partition quoted.txt').mean,
    [0.375, 2.5],
  );
  writeFileSync(join(folder, 'colons.txt'), '7:9\n4:0\n0:2\n');
  expect(json('marginals --header colons.txt --delimiter :')).toMatchObject({
    labels: ['7', '9'],
    variance: [0.25, expect.closeTo(0.5)],
  });
  writeFileSync(join(folder, 'ones.txt'), '1\n'.repeat(9));
  const [fromFile, constant] = ['ones.txt', 'constant'].map(
    (choice) => json(`marginals singular.mtx --null-space ${choice}`).variance,
  );
  expectClose([fromFile[4], constant[4]], [2 / 9, 2 / 9]);
});

test('inverse chooses its engine, and says which', () => {
  expect(json('inverse lopsided.csv')).toEqual({ method: 'lu', diagonal: [-0.5, 0] });
  expect(json('inverse complex.mtx')).toEqual({ method: 'lu', re: [0], im: [-0.5] });
  expect(run('inverse J.mtx').stderr).toBe('Engine: cholesky.\n');
  expectClose(json('inverse J.mtx --partition tree').diagonal, new Array(5).fill(605 / 488));
});

test('fit takes edges from R, or finds the graph and draws it', () => {
  expect(json('fit data.csv --edges r-edges.csv')).toEqual(json('fit data.csv --edges edges.csv'));
  expect(json('fit data.csv --edges no-edges.csv').edges).toEqual([]);
  for (const flags of ['', '--select lasso', '--penalty 0.1'])
    expect(json(`fit tags.csv ${flags}`).edges).toEqual([['a', '</text><script>']]);
  run('fit tags.csv -o graph.svg');
  expect([textOf('graph.svg').includes('<script>'), textOf('graph.svg').match(/<path/g).length]).toEqual([
    false,
    1,
  ]);
  expect(run('fit tags.csv --format dot').stdout).toMatch(/0 -- 1/);
});

test('latent fits groups, a map and a field', () => {
  const { noiseVariance, fixed, mean, effects } = json('latent groups.csv --response y --groups group');
  expectClose([noiseVariance, fixed.intercept.mean, mean[6]], [2, 4, 4 + (3 * 6) / 7], 1e-4);
  expect(effects.group.levels).toEqual(['a', 'b', 'c']);
  const map = {
    prior: besag(
      Graph.fromEdges(3, [
        [0, 1],
        [1, 2],
      ]),
    ),
    indices: [0, 0, 1, 1, 2, 2, 1],
  };
  const { predictor } = fitLatentModel({
    family: 'poisson',
    response: [1, 3, 6, 8, 2, 4, NaN],
    fixed: { intercept: 1 },
    effects: { map },
  });
  const { stdout, stderr } = run(
    'latent groups.csv --response y --family poisson --graph map.gal --region region',
  );
  expectClose(
    stdout.trim().split('\n').at(-1).split(',').map(Number),
    [6, 2, predictor.mean[6], Math.sqrt(predictor.variance[6])],
    1e-4,
  );
  expect(stderr).toMatch(/graph.sd/);

  const surface = (k) => Math.sin((k % 12) / 2) + Math.cos(Math.floor(k / 12) / 2);
  const rows = Array.from({ length: 144 }, (_, k) => [
    5.4e6 + 100 * (k % 12),
    100 * Math.floor(k / 12),
    k === 77 ? 'NA' : surface(k) + 0.3 * Math.sin(k * k),
  ]);
  writeFileSync(join(folder, 'points.csv'), ['x,y,z', ...rows].join('\n'));
  expectClose(json('latent points.csv --response z --coordinates x,y').mean[77], surface(77), 0.3, 1);
});
