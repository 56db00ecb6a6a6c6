import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { expectClose } from '../support/assertions.js';
import { range } from '../support/models.js';

const cwd = mkdtempSync(join(tmpdir(), 'pathsum-'));
afterAll(() => rmSync(cwd, { recursive: true }));

function pathsum(line, files = {}) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return spawnSync(process.execPath, [resolve('dist/cli/main.js'), ...line.split(' ')], {
    cwd,
    encoding: 'utf8',
  });
}
function json(line, files) {
  const { stdout, stderr, status } = pathsum(`${line} --format json`, files);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
const csv = (header, count, row) => [header, ...range(count).map((i) => row(i).join())].join('\n');

test('matrices from pandas, complex ones, and exact ones', () => {
  expectClose(
    json('marginals J.csv --potential h.csv', { 'J.csv': '0,1\n2,-1\n-1,2\n', 'h.csv': '0\n1\n1\n' }).mean,
    [1, 1],
  );
  for (const text of [
    '(1+1j),(0+0j)\n(0+0j),-2j\n',
    '"","V1","V2"\n"1",1+1i,0+0i\n"2",0+0i,0-2i\n',
    '1 + 1im;0\n0;0,0-2,0im\n',
    '1.0+1i;0\n0;0-2i\n',
  ]) {
    const { re, im } = json('inverse Z.csv', { 'Z.csv': text });
    expectClose([re, im], [0.5, 0, -0.5, 0.5]);
  }
  expect(json('inverse R.csv --exact', { 'R.csv': '0.1,1\n1,2\n' })).toMatchObject({
    diagonal: ['-5/2', '-1/8'],
    determinant: '-4/5',
  });
  expect(pathsum('inverse R.csv --exact').stdout).toBe('index,diagonal\n0,-5/2\n1,-1/8\n');
  expect(json('inspect J.csv --partition p.txt', { 'p.txt': '0 1' }).partitions.given).toMatchObject({
    groups: 1,
    largestBlock: 2,
  });
});

test('every form of a graph gives one fit', () => {
  const data = csv('r,y', 20, (i) => [1 + (i % 4), (i % 4) + Math.sin(i * i)]);
  const fit = (name, text) =>
    json(`latent d.csv --response y --region r --graph ${name} --base 1`, { 'd.csv': data, [name]: text })
      .mean;
  const expected = fit('g.graph', '4\n1 1 2\n2 2 1 3\n3 2 2 4\n4 1 3\n');
  for (const [name, text] of Object.entries({
    'pairs.txt': '1 2\n2 3\n3 4\n',
    'weights.csv': '"","from","to","weight"\n"1",2,1,0.5\n"2",2,3,0.5\n"3",4,3,1\n"4",1,4,0\n',
    'matrix.csv': '0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n',
    'g.mtx': '%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3\n',
  }))
    expectClose(fit(name, text), expected, 1e-6);
});

test('slopes, and labels that differ only in case', () => {
  const rows = (name) =>
    csv('g,x,y', 36, (i) => [
      i === 20 ? name : `site ${i % 6}`,
      i % 5,
      Math.sin((i % 6) ** 2) * (i % 5) + (i % 6) + Math.sin(i * i) / 5,
    ]);
  const line = 'latent s.csv --response y --fixed x --groups g --slopes x';
  expect(pathsum(line, { 's.csv': rows('site 2') }).stderr).toMatch(/^36 rows, 6 groups of g[^]*correlation/);
  expect(pathsum(line, { 's.csv': rows('Site 2') }).stderr).toMatch(/"site 2" and "Site 2"/);
});

test('degrees are projected, so that the range is that of the same points in km', () => {
  const point = (i) => [30 * Math.sin(i * i), 30 * Math.cos(i ** 3)];
  const value = (i) => Math.sin(point(i)[0] / 12) * Math.cos(point(i)[1] / 12) + 0.1 * Math.cos(7 * i);
  const files = {
    'km.csv': csv('x,y,z', 80, (i) => [...point(i), value(i)]),
    'degrees.csv': csv('lat,lon,<z>', 80, (i) => [
      60 + point(i)[1] / 111.195,
      10 + point(i)[0] / 55.597,
      value(i),
    ]),
  };
  const [plane, sphere] = [
    'km.csv --response z --coordinates x,y',
    'degrees.csv --response <z> --coordinates lat,lon',
  ].map((line) => json(`latent ${line}`, files));
  expectClose(sphere.effects.field.parameters.range, plane.effects.field.parameters.range, 0.05);
  pathsum('latent degrees.csv --response <z> --coordinates lon,lat -o map.svg');
  const svg = readFileSync(join(cwd, 'map.svg'), 'utf8');
  expect([/Mean of .*&#60;z[^]*Standard deviation/.test(svg), svg.includes('NaN')]).toEqual([true, false]);
});

test.each([
  ['marginals singular.csv -o out.svg', /cannot write \.svg/],
  ['latent text.csv --response y -o out.svg', /--coordinates/],
  ['latent text.csv --response y', /"2O"/],
  ['latent dates.csv --response y --fixed day', /"01\/03\/2024".*2024-12-31/],
  ['fit text.csv', /"2O"/],
  ['inverse text.csv', /"2O"/],
  ['explain singular.csv 0 1', /singular/],
  ['marginals singular.csv', /--null-space/],
  ['latent doubt.csv --response y', /--decimal/],
  ['inverse singular.csv --max-bytes 1', /./],
])('the advice of "%s" names only flags that it takes', (line, cause) => {
  const files = {
    'dates.csv': 'day,y\n01/03/2024,1\n02/03/2024,2\n',
    'singular.csv': '1,-1\n-1,1\n',
    'text.csv': 'x,y\n1,1\n2,2O\n3,5\n',
    'doubt.csv': 'x\ty\n1\t1,234\n2\t2,345\n',
  };
  const { stderr, status } = pathsum(line, files);
  expect([status, stderr]).toEqual([1, expect.stringMatching(cause)]);
  for (const flag of stderr.match(/--[a-z-]+/g) ?? [])
    expect(pathsum(`${line} ${flag}=1`).stderr).not.toMatch(/takes no|Unknown option/);
});
