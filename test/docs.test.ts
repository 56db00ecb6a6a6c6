// Runs every sample in the README, the manual and the doc comments against the built package. A line
// `expression; // → value` is also checked.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';

const filesIn = (folder, ending, recursive = false) =>
  readdirSync(folder, { recursive })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const pages = ['README.md', ...filesIn('docs', '.md')];
const samples = [...pages, ...filesIn('src', '.ts', true)].flatMap((path) => {
  const text = readFileSync(path, 'utf8').replace(/^ \* ?/gm, '');
  return Array.from(text.matchAll(/^```(\w*)\n(.*?)^```/gms), ([, language, code], k) => ({
    name: `${path}, sample ${k + 1}`,
    language,
    code,
  }));
});

/** A number rounded to between three and ten decimals must agree to those, and an exact one, such as 7 / 15, to ten. */
const CHECK = `
import assert from 'node:assert/strict';
function check(actual, expected) {
  if (Array.isArray(expected)) {
    assert.equal(actual.length, expected.length);
    expected.forEach((value, k) => check(actual[k], value));
  } else if (typeof expected === 'number') {
    const decimals = String(expected).split('.')[1]?.length ?? 0;
    assert.ok(Math.abs(actual - expected) <= 0.51 * 10 ** -(decimals > 2 && decimals < 10 ? decimals : 10), actual + ' is not ' + expected);
  } else assert.equal(actual, expected);
}`;

const runners = {
  js: (code) =>
    spawnSync(
      process.execPath,
      ['--input-type=module', '-e', CHECK + code.replace(/^(.+); \/\/ → (.+)$/gm, 'check($1, $2);')],
      { encoding: 'utf8' },
    ),
  sh(code) {
    const cwd = mkdtempSync(join(tmpdir(), 'pathsum-'));
    const command = `pathsum() { "${process.execPath}" "${resolve('dist/cli/main.js')}" "$@"; }\n`;
    const result = spawnSync('sh', ['-ec', command + code], { cwd, encoding: 'utf8' });
    rmSync(cwd, { recursive: true });
    return result;
  },
};

test.each(samples)('$name', ({ language, code }) => {
  // These install and test the project itself, so it is .ci/run that runs them.
  if (code.startsWith('npm ')) {
    for (const command of code.match(/npm [\w :]+\w/g))
      expect(readFileSync('.ci/run', 'utf8')).toContain(`${command}\n`);
    return;
  }
  const { status, stderr } = runners[language](code);
  expect(status, stderr).toBe(0);
});

test.each(['kalman.js', 'wire.js', 'resistances.js', 'pose-graph.js'])(
  'the manual shows the recipe %s as it is',
  (name) => {
    const squeezed = (path) => readFileSync(path, 'utf8').replace(/[\s,]/g, '');
    expect(squeezed('docs/recipes.md')).toContain(squeezed(join('examples', name)));
  },
);

test.each(pages)('the links of %s lead somewhere', (path) => {
  const links = Array.from(readFileSync(path, 'utf8').matchAll(/\]\(([\w./-]+)/g), ([, target]) => target);
  expect(links.filter((target) => !existsSync(join(dirname(path), target)))).toEqual([]);
});
