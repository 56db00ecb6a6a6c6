// Jobs whose memory is measured. Each prints one line of JSON.
import { existsSync, readFileSync } from 'node:fs';
import { cholesky, parseMatrixMarket, pathSum, realRing, RingMatrix } from 'pathsum';
import { lattice, shiftedLaplacian, trees, workloads } from './workloads.js';

function overReals(matrix) {
  const { rowIndices, columnIndices, values } = matrix.toTriplets();
  function* entries() {
    for (let k = 0; k < values.length; k++) yield [rowIndices[k], columnIndices[k], values[k]];
  }
  return RingMatrix.fromEntries(realRing, matrix.rows, entries());
}

function timed(work) {
  const started = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - started) / 1000 };
}

function heldBytes() {
  // The second collection finishes freeing the typed arrays that the first found dead.
  for (let pass = 0; pass < 2; pass++) globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const jobs = {
  tree(shape, size) {
    const parentOf = trees[shape]();
    const matrix = shiftedLaplacian(Number(size), (v) => (v ? [parentOf(v)] : []));
    const J = overReals(matrix);
    const before = heldBytes();
    const sum = pathSum(J);
    const variances = sum.diagonal();
    const bytes = heldBytes() - before;
    const expected = cholesky(matrix).inverseDiagonal();
    if (!sum.stats.states || variances.some((value, v) => !(Math.abs(value / expected[v] - 1) < 1e-6)))
      throw new Error('The engines disagree.');
    return {
      bytes,
      seconds: Math.min(...Array.from({ length: 9 }, () => timed(() => pathSum(J).diagonal()).seconds)),
    };
  },
  hopeless(side) {
    const J = overReals(lattice(Number(side), Number(side)));
    return timed(() => {
      try {
        return pathSum(J).diagonal().length;
      } catch (error) {
        return error.code;
      }
    });
  },
  cholesky(name) {
    const J = workloads[name]();
    return timed(() => cholesky(J).inverseDiagonal().length);
  },
  read: (path) => timed(() => parseMatrixMarket(readFileSync(path)).entryCount),
};

/** On Linux, maxRSS includes the peak of the parent process. */
function peakKiB() {
  const status = '/proc/self/status';
  return existsSync(status)
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1])
    : process.resourceUsage().maxRSS;
}

const [name, ...operands] = process.argv.slice(2);
console.log(JSON.stringify({ ...jobs[name](...operands), peakMiB: Math.round(peakKiB() / 1024) }));
