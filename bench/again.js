// The everyday job: a first solution, new values on the same pattern, and a new right-hand side.
import { inverse, Matrix, solve } from 'ml-matrix';
import { factorize, formatMatrixMarket, SparseMatrix } from 'pathsum';
import { agree, figure, geometricMean, inTurns, isolated, ms, sum, table, times } from './measure.js';
import { suiteSparsePeer } from './peers.js';
import { blockChain, flow, matrixFiles, uniform, workloads } from './workloads.js';

/** The best seconds of the runs that fit into 0.3 s, as the native peers measure theirs. */
function best(work) {
  let seconds = Infinity;
  for (let runs = 0, deadline = performance.now() + 300; runs < 2 || performance.now() < deadline; runs++) {
    const started = performance.now();
    work();
    seconds = Math.min(seconds, (performance.now() - started) / 1000);
  }
  return { seconds };
}

function summarize(row, ratios) {
  row('geometric mean', '', ...ratios.map((list) => times(geometricMean(list))));
  row('worst', '', ...ratios.map((list) => times(Math.min(...list))));
}

const systems = [
  ['flow150', flow(150)],
  ...['mesh300', 'cube30'].map((name) => [name, workloads[name]()]),
  ...matrixFiles(),
]
  .filter(([, J]) => J instanceof SparseMatrix)
  .map(([name, J]) => ({ name, J, factor: factorize(J, { threads: 1 }) }));

for (const [method, solvers] of Object.entries({ lu: ['klu', 'umfpack'], cholesky: ['cholmod'] })) {
  const peers = solvers.map(suiteSparsePeer).filter(Boolean);
  if (peers.length === 0) continue;
  const row = table(`${method} beside ${solvers.join(' or ')}, with our ms in brackets`, [
    'matrix',
    'rows',
    'first',
    'new values',
    'new side',
  ]);
  const ratios = [[], [], []];
  for (const { name, J, factor } of systems.filter(({ factor }) => factor.method === method)) {
    const [b, text, next] = [J.multiply(new Array(J.rows).fill(1)), formatMatrixMarket(J), J.scale(1.25)];
    const jobs = [
      () => factorize(J, { threads: 1 }).solve(b),
      () => factor.refactor(next).solve(b),
      () => factor.solve(b),
    ];
    // KLU is made for circuits, and has no dense kernels for a large grid.
    const natives = J.rows > 20_000 ? peers.slice(-1) : peers;
    const [ours, theirs] = [jobs, jobs].map((list) => list.map(() => Infinity));
    for (let turn = 0; turn < 3; turn++) {
      jobs.forEach((job, k) => (ours[k] = Math.min(ours[k], best(job).seconds)));
      for (const { seconds, checksum, rest } of natives.map((native) => native(text))) {
        agree([sum(jobs[0]()), 1.25 * sum(jobs[1]())], [checksum, checksum], 1e-3);
        [seconds, ...rest].forEach((time, k) => (theirs[k] = Math.min(theirs[k], time)));
      }
    }
    ours.forEach((time, k) => ratios[k].push(theirs[k] / time));
    row(
      name,
      J.rows.toLocaleString('en'),
      ...ours.map((time, k) => `${times(theirs[k] / time)} (${ms(time)})`),
    );
  }
  summarize(row, ratios);
}

/** Block Gaussian elimination along a chain, as one would write it with ml-matrix. */
function solveByHand(diagonal, upper, lower, b) {
  const [inverses, x] = [[inverse(diagonal[0])], [b[0]]];
  for (let t = 1; t < b.length; t++) {
    const multiplier = lower[t - 1].mmul(inverses[t - 1]);
    inverses[t] = inverse(Matrix.sub(diagonal[t], multiplier.mmul(upper[t - 1])));
    x[t] = Matrix.sub(b[t], multiplier.mmul(x[t - 1]));
  }
  for (let t = b.length - 1; t >= 0; t--)
    x[t] = inverses[t].mmul(t < upper.length ? Matrix.sub(x[t], upper[t].mmul(x[t + 1])) : x[t]);
  return x;
}

function compareWithMlMatrix(title, cases) {
  const row = table(`${title}: factorize and solve, beside ml-matrix`, ['system', 'ms', 'ratio']);
  const ratios = cases.map(([name, ...jobs]) => {
    agree(...jobs.map((job) => job()));
    const [ours, theirs] = inTurns(jobs, best).map(({ seconds }) => seconds);
    row(name, ms(ours), times(theirs / ours));
    return theirs / ours;
  });
  summarize(row, [ratios]);
}

compareWithMlMatrix(
  'Chains of blocks',
  [
    [50, 4],
    [50, 12],
    [5000, 4],
    [500, 6, 0.5],
  ].map(([length, width, skew]) => {
    const J = blockChain(length, width, skew);
    const band = (i, j) =>
      Array.from({ length: length - i - j }, (_, t) => new Matrix(J.get(t + i, t + j).to2DArray()));
    const [bands, b] = [
      [band(0, 0), band(0, 1), band(1, 0)],
      Array.from({ length }, () => Matrix.ones(width, 1)),
    ];
    const totals = (blocks) => blocks.map((block) => block.sum());
    return [
      `${length.toLocaleString('en')} ${skew ? 'unsymmetric ' : ''}blocks of ${width}`,
      () => totals(factorize(J).solve(b)),
      () => totals(solveByHand(...bands, b)),
    ];
  }),
);

compareWithMlMatrix(
  'Dense matrices',
  [6, 30, 100, 300].map((size) => {
    const A = Matrix.random(size, size, { random: uniform() }).sub(0.5);
    const b = A.sum('row');
    const column = Matrix.columnVector(b);
    return [`${size}×${size}`, () => factorize(A).solve(b), () => solve(A, column).getColumn(0)];
  }),
);

const memory = table('The memory that a loop of refactorizations holds', [
  'matrix',
  'after 10, MiB',
  'after 10,000, MiB',
]);
for (const name of ['grid', 'flow', 'chain'])
  memory(name, ...isolated('refactor', name).held.map((bytes) => figure(bytes / 2 ** 20)));
