// npm run bench [-- SUITE…]. Each suite runs in a process of its own, so that none inherits another's heap.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const SUITES = [
  'pathsum',
  'blocks',
  'cholesky',
  'lu',
  'unsymmetric',
  'again',
  'algebra',
  'exact',
  'gmrf',
  'iterative',
  'latent',
  'mesh',
  'fit',
  'files',
  'large',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = chosen.find((suite) => !SUITES.includes(suite));
if (unknown) throw new Error(`There is no suite "${unknown}"; use any of ${SUITES.join(', ')}.`);

console.log(`Node ${process.versions.node} on ${cpus()[0].model}`);
for (const suite of chosen) {
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${suite}.js`, import.meta.url))], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
