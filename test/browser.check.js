// The built library, bundled by Vite and run in Chromium. It needs `chromium` on the PATH, so `npm test` leaves it out.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { build } from 'vite';
import { bothEngines } from './browser/both-engines.js';

async function bundle(name) {
  const lib = { entry: resolve('test/browser', name), formats: ['iife'], name: 'bundle' };
  const [{ output }] = await build({ configFile: false, logLevel: 'warn', build: { write: false, lib } });
  return output[0].code;
}

const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
});
after(() => browser.close());

/** Counts the instances of WebAssembly that the library makes. */
const RUN = `
let instances = 0;
WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct: (Real, operands) => (instances++, new Real(...operands)) });
window.result = { variances: bundle.bothEngines(), usesSimd: instances > 0 };`;

/** Every request is answered here, so nothing leaves the browser. */
async function inPage(script, policy) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.route('**/*', (route) =>
    route.request().url().endsWith('.js')
      ? route.fulfill({ contentType: 'text/javascript; charset=utf-8', body: script })
      : route.fulfill({
          contentType: 'text/html',
          headers: { 'content-security-policy': policy },
          body: '<script src="main.js"></script>',
        }),
  );
  await page.goto('http://pathsum.test/');
  assert.deepEqual(errors, []);
  return page.evaluate(() => globalThis.result);
}

for (const [policy, usesSimd] of [
  ["script-src 'self' 'wasm-unsafe-eval'", true],
  ["script-src 'self'", false],
]) {
  test(`both engines give Node's results under "${policy}"`, async () => {
    const result = await inPage((await bundle('both-engines.js')) + RUN, policy);
    const expected = bothEngines().flat();
    assert.deepEqual([result.usesSimd, result.variances.flat().length], [usesSimd, expected.length]);
    // A runtime with relaxed SIMD fuses products and sums, which rounds differently.
    assert.ok(result.variances.flat().every((value, k) => Math.abs(value / expected[k] - 1) < 1e-12));
  });
}

test('a bundle of the algebra leaves the statistics and the readers out', async () => {
  const [small, full] = [await bundle('scalar.js'), await bundle('both-engines.js')];
  for (const code of [small, full]) assert.doesNotMatch(code, /negative-binomial|MatrixMarket|koffi/);
  assert.equal(await inPage(`${small};window.result = bundle.inverse`, "script-src 'self'"), 0.25);
  console.log(`Bundles: ${small.length} and ${full.length} bytes.`);
});

test('a bundle imports nothing of Node', async () => {
  assert.doesNotMatch(
    await bundle('both-engines.js'),
    /(require\(|import\(|from\s*)["'`]node:|browser-external/,
  );
});

test('the explorer shows the paths behind a block on any partition, and names stay text', async () => {
  await build({ root: 'examples/explorer', logLevel: 'warn' });
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(pathToFileURL('examples/explorer/index.html').href);
  const cellsOf = (id) => page.locator(`#${id} td`).allTextContents();
  const choose = (name, text) =>
    page.setInputFiles('#file', { name, mimeType: 'text/plain', buffer: Buffer.from(text) });

  assert.match(await page.textContent('#facts'), /thin membrane: 9 variables in 3 groups.*Predicted cost/);
  assert.deepEqual(await cellsOf('terms'), [
    '0 → 1',
    '−Σ[1 ∖ 0] · J[1,0] · Σ[0]',
    '0 → 2 → 1',
    'Σ[1 ∖ 0,2] · J[1,2] · Σ[2 ∖ 0] · J[2,0] · Σ[0]',
  ]);
  await page.fill('[name=groups]', '0 1 2\n3 4 5 6 7 8');
  assert.equal((await cellsOf('block')).length, 18);
  await page.fill('[name=groups]', '0 1 2\n2 3');
  await page.waitForSelector('#fault:has-text("2")');

  // Example 1 of the path-sum paper: −195/488.
  await page.selectOption('[name=example]', '5-cycle');
  await page.selectOption('[name=partition]', 'scalars');
  assert.deepEqual(await cellsOf('block'), ['-0.39959']);
  await page.fill('[name=row]', '0');
  assert.deepEqual(
    [await cellsOf('block'), (await cellsOf('terms')).slice(0, 4)],
    [['1.23975'], ['0 → 0', 'J[0,0]', '0 → 1 → 0', '−J[0,1] · Σ[1 ∖ 0] · J[1,0]']],
  );

  await choose('<i>J.csv', '<b>a</b>,c\n2,-1\n-1,2\n');
  await page.waitForSelector('#diagonal td');
  assert.deepEqual(
    (await cellsOf('diagonal')).filter((_, k) => k % 3 !== 1),
    ['<b>a</b>', '0.666667', 'c', '0.666667'],
  );
  assert.equal(await page.locator('b, i').count(), 0);
  await choose('J.csv', '1,1\n1,1\n');
  await page.waitForSelector('#fault:has-text("singular")');

  assert.deepEqual(errors, []);
});
