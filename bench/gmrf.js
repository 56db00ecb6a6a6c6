import { cholesky, Gmrf, thinMembrane } from 'pathsum';
import { agree, inTurns, isolated, ms, once, seconds, table, times } from './measure.js';
import { uniform, workloads } from './workloads.js';

const random = uniform();
const indices = Int32Array.from({ length: 45_000 }, (_, k) => 2 * k);
const observation = { indices, values: Float64Array.from(indices, Math.sin), noiseVariance: 0.5 };
const row = table('Means and variances, with their check', [
  'precision',
  'model, ms',
  'bare engine, ms',
  'ratio',
]);
for (const [name, J] of [
  ['grid300', workloads.grid300()],
  ['300×300 membrane, half observed', thinMembrane(300, 300).observe(observation).precision],
]) {
  const potential = Float64Array.from({ length: J.rows }, random);
  // A new matrix each time, so that no analysis is reused.
  const checked = () => new Gmrf({ precision: J.scale(1), potential }).marginals({ threads: 1 });
  const bare = () => {
    const factor = cholesky(J.scale(1), { threads: 1 });
    return { mean: factor.solve(potential), variance: factor.inverseDiagonal() };
  };
  for (const key of ['mean', 'variance']) agree(checked()[key], bare()[key]);
  const [model, engine] = inTurns([checked, bare], (work) => ({ seconds: seconds(work) }));
  row(name, ms(model.seconds), ms(engine.seconds), times(model.seconds / engine.seconds));
}

const walks = table('A second-order walk, observed at its ends', [
  'steps',
  'arithmetic',
  'error',
  'ms',
  'peak MiB',
]);
for (const size of [100, 10_000, 100_000]) {
  const { result, seconds: time, peakMiB } = isolated('stiffWalk', size);
  walks(size.toLocaleString('en'), result.arithmetic, result.variance.toExponential(0), ms(time), peakMiB);
}

const matrix = Array.from({ length: 200 }, () => Float64Array.from({ length: 10_000 }, () => random() - 0.5));
const [together, apart] = [[matrix], matrix.map((line) => [line])].map((batches) =>
  once(
    () =>
      batches
        .reduce(
          (model, rows) => model.constrain({ matrix: rows, values: rows.map(() => 0) }),
          thinMembrane(100, 100),
        )
        .marginals().variance,
  ),
);
agree(apart.result, together.result);
table('200 dense constraints on a 100×100 membrane', ['together, ms', 'one at a time, ms'])(
  ms(together.seconds),
  ms(apart.seconds),
);

const samplers = table('One conjugate sample of a 60×60×60 lattice', ['solver', 'ms', 'peak MiB']);
const samples = ['cholesky', 'conjugate-gradient'].map((solver) => ({
  solver,
  ...isolated('sample', 60, solver),
}));
agree([samples[0].result], [samples[1].result], 1e-7);
for (const { solver, seconds: time, peakMiB } of samples) samplers(solver, ms(time), peakMiB);
