// Jobs whose memory is measured. Each prints one line of JSON.
import { existsSync, readFileSync } from 'node:fs';
import {
  cholesky,
  factorize,
  Gmrf,
  lu,
  parseMatrixMarket,
  parseTable,
  randomWalk,
  pathSum,
  realRing,
  RingMatrix,
} from 'pathsum';
import { once } from './measure.js';
import { blockChain, flow, lattice, shiftedLaplacian, trees, wave, workloads } from './workloads.js';

function overReals(matrix) {
  const { rowIndices, columnIndices, values } = matrix.toTriplets();
  function* entries() {
    for (let k = 0; k < values.length; k++) yield [rowIndices[k], columnIndices[k], values[k]];
  }
  return RingMatrix.fromEntries(realRing, matrix.rows, entries());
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
      seconds: Math.min(...Array.from({ length: 9 }, () => once(() => pathSum(J).diagonal()).seconds)),
    };
  },
  hopeless(side) {
    const J = overReals(lattice(Number(side), Number(side)));
    return once(() => {
      try {
        return pathSum(J).diagonal().length;
      } catch (error) {
        return error.code;
      }
    });
  },
  cholesky(name) {
    const J = workloads[name]();
    return once(() => cholesky(J).inverseDiagonal().length);
  },
  square(side) {
    const J = lattice(Number(side), Number(side));
    return once(() => cholesky(J, { maxBytes: Infinity }).inverseDiagonal()[0]);
  },

  lu(side) {
    const J = wave(Number(side), Number(side));
    return once(() => {
      const factor = lu(J, { threads: 1 });
      factor.inverseDiagonal();
      return factor.stats;
    });
  },

  refactor(name) {
    const J = { grid: () => lattice(30, 30), flow: () => flow(30), chain: () => blockChain(200, 1, 0.5) }[
      name
    ]();
    const b = new Float64Array(J.rows).fill(1);
    let factor = factorize(J);
    const held = [10, 9990].map((count) => {
      for (let k = 0; k < count; k++) (factor = factor.refactor(J.scale(2 + Math.sin(k)))).solve(b);
      return heldBytes();
    });
    return { held, method: factor.method };
  },

  stiffWalk(size) {
    const data = { indices: [0, size - 1], values: [0, 1], noiseVariance: 1 };
    return once(() => randomWalk(Number(size), { order: 2 }).observe(data).estimatedError());
  },

  sample(side, solver) {
    const J = lattice(...new Array(3).fill(Number(side)));
    return once(() => new Gmrf({ precision: J }).sample({ seed: 1, method: 'conjugate', solver })[0][7]);
  },

  table: (path) => once(() => parseTable(readFileSync(path)).data.rows),

  read: (path) => once(() => parseMatrixMarket(readFileSync(path)).entryCount),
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
