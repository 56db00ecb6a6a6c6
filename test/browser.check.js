// The built library, bundled by Vite and run in Chromium. It needs `chromium` on the PATH, so `npm test` leaves it out.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { after, test } from 'node:test';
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
    assert.deepEqual(await inPage((await bundle('both-engines.js')) + RUN, policy), {
      variances: bothEngines(),
      usesSimd,
    });
  });
}

test('pathSum and realRing alone leave the kernels out', async () => {
  const [small, full] = [await bundle('scalar.js'), await bundle('both-engines.js')];
  // The first bytes of any WebAssembly module, in base 64.
  assert.deepEqual(
    [small, full].map((code) => code.includes('AGFzbQ')),
    [false, true],
  );
  assert.equal(await inPage(`${small};window.result = bundle.inverse`, "script-src 'self'"), 0.25);
  console.log(`Bundles: ${small.length} and ${full.length} bytes.`);
});
