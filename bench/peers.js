// The native peers. Each prints its best seconds and a checksum; docs/benchmarks.md lists their packages.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// OpenBLAS falls back on slow kernels for a processor that it does not know, so it is told which to use.
const flags = existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
const core = flags.includes('avx512f') ? 'SkylakeX' : flags.includes('avx2') ? 'Haswell' : undefined;
const env = {
  ...process.env,
  OPENBLAS_CORETYPE: core,
  OPENBLAS_L2_SIZE: undefined,
};

/** Calls `use` with the paths of temporary files that hold these texts. */
export function withFiles(texts, use) {
  const folder = mkdtempSync(join(tmpdir(), 'pathsum-'));
  try {
    const paths = texts.map((_, k) => join(folder, `${k}.mtx`));
    paths.forEach((path, k) => writeFileSync(path, texts[k]));
    return use(paths);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const scriptOf = (name) => fileURLToPath(new URL(`peers/${name}`, import.meta.url));

/** A function from Matrix Market texts to `{ seconds, checksum, rest }`. It is undefined unless `probe` succeeds. */
function peerOf(name, probe, [command, ...operands], threads = 1) {
  if (spawnSync(probe[0], probe.slice(1)).status !== 0)
    return void console.log(`\n${name} is not installed, so its column is skipped.`);
  const options = {
    env: { ...env, OPENBLAS_NUM_THREADS: threads, OMP_THREAD_LIMIT: threads },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  };
  return (...texts) => {
    const output = withFiles(texts, (paths) => execFileSync(command, [...operands, ...paths], options));
    const [seconds, checksum, ...rest] = output.trim().split(/\s+/).map(Number);
    return { seconds, checksum, rest };
  };
}

/** A package of R. */
export function peer(name, threads = 1) {
  return peerOf(
    `R with ${name}`,
    ['Rscript', '-e', `library(${name})`],
    ['Rscript', scriptOf('peers.R'), name],
    threads,
  );
}

const python = existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3';

export const numpyPeer = (width) =>
  peerOf('NumPy', [python, '-c', 'import numpy'], [python, scriptOf('sweeps.py'), String(width)]);

export const superluPeer = () =>
  peerOf('SciPy', [python, '-c', 'import scipy'], [python, scriptOf('superlu.py')]);

function compiledPeer(name, source, flags, ...operands) {
  const folder = mkdtempSync(join(tmpdir(), 'pathsum-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const program = join(folder, 'peer');
  return peerOf(name, ['cc', '-O2', scriptOf(source), ...flags, '-o', program], [program, ...operands]);
}

export const mumpsPeer = () => compiledPeer('MUMPS', 'mumps.c', ['-I/usr/include/mumps_seq', '-lzmumps_seq']);

export const flintPeer = () => compiledPeer('FLINT', 'determinant.c', ['-lflint', '-lgmp']);

export const suiteSparsePeer = (solver) =>
  compiledPeer(
    solver,
    'suitesparse.c',
    ['-I/usr/include/suitesparse', '-lklu', '-lumfpack', '-lcholmod', '-lm'],
    solver,
  );
