// The native peers, through R: apt-get install r-cran-tmb r-cran-ggm libopenblas0-pthread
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
  OPENBLAS_NUM_THREADS: '1',
  OMP_THREAD_LIMIT: '1',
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

/** A function from Matrix Market texts to `{ seconds, checksum }`, or undefined where R lacks the package. */
export function peer(name) {
  if (spawnSync('Rscript', ['-e', `library(${name})`]).status !== 0)
    return void console.log(`\nR with ${name} is not installed, so its column is skipped.`);
  const script = fileURLToPath(new URL('peers.R', import.meta.url));
  return (...texts) => {
    const output = withFiles(texts, (paths) =>
      execFileSync('Rscript', [script, name, ...paths], { env, encoding: 'utf8' }),
    );
    const [seconds, checksum] = output.trim().split(' ').map(Number);
    return { seconds, checksum };
  };
}
