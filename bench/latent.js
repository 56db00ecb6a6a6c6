import { fitLatentModel, independent, thinMembrane } from 'pathsum';
import { agree, baseline, beside, ms, once, seconds, table } from './measure.js';
import { peer } from './peers.js';
import { uniform } from './workloads.js';

const row = table('Latent models', ['model', 'rows', 'steps', 'ms', 'lme4', 'ratio']);
const groups = (indices) => ({
  prior: independent(indices.reduce((most, g) => Math.max(most, g + 1), 0)),
  indices,
});

const theirs = peer('lme4')?.();
if (theirs) {
  const length = theirs.rest.length / 5;
  const [y, service, s, d, dept] = [0, 1, 2, 3, 4].map((k) =>
    theirs.rest.slice(k * length, (k + 1) * length).map((code) => code - 1),
  );
  const fit = () =>
    fitLatentModel({
      response: y,
      fixed: { intercept: 1, service },
      effects: { s: groups(s), d: groups(d), dept: groups(dept) },
    });
  const { logLikelihood, iterations } = fit();
  agree([logLikelihood], [theirs.checksum]);
  const time = seconds(fit);
  row('InstEval', length.toLocaleString('en'), iterations, ms(time), ...beside(time, theirs.seconds));
}

const random = uniform();
function poisson(mean) {
  let count = 0;
  for (let wait = -Math.log(random()); wait < mean; wait -= Math.log(random())) count++;
  return count;
}

/** Fits counts whose logarithms have this prior times 10, which the fit must find again. */
function fitCounts(name, prior, truth, indices) {
  const response = indices.map((i) => poisson(Math.exp(1 + truth[i] / Math.sqrt(10))));
  const { result, seconds: time } = once(() =>
    fitLatentModel({
      family: 'poisson',
      response,
      fixed: { intercept: 1 },
      effects: { u: { prior, indices } },
    }),
  );
  agree([result.effects.u.parameters.precision], [10], 0.15);
  row(name, indices.length.toLocaleString('en'), result.iterations, ms(time), '', '');
}

for (const [name, prior, rows] of [
  ['Poisson, 300×300 map', thinMembrane(300, 300), 90_000],
  ['Poisson, 2,000 groups', independent(2000), 100_000],
  ['Poisson, 2,000 groups', independent(2000), 1_000_000],
])
  fitCounts(
    name,
    prior,
    prior.sample({ seed: 1 })[0],
    Array.from({ length: rows }, (_, i) => i % prior.size),
  );

/** Rare successes under two crossed factors, for this build and for the baseline if there is one. */
const sizes = [35_000, 26];
const levels = sizes.map((size) => Array.from({ length: 910_000 }, () => Math.floor(size * random())));
const truth = sizes.map((size, seed) => independent(size, { precision: 4 }).sample({ seed })[0]);
const response = levels[0].map((g, i) =>
  Number(random() < 1 / (1 + Math.exp(4.1 - truth[0][g] - truth[1][levels[1][i]]))),
);
const fits = [{ fitLatentModel, independent }, ...(baseline ? [baseline] : [])].map((library) =>
  once(() =>
    library.fitLatentModel({
      family: 'binomial',
      response,
      fixed: { intercept: 1 },
      effects: Object.fromEntries(
        sizes.map((size, k) => [k, { prior: library.independent(size), indices: levels[k] }]),
      ),
    }),
  ),
);
agree([fits[0].result.effects[0].parameters.precision], [4], 0.5);
fits.forEach(({ result, seconds: time }, k) =>
  row(
    `binomial, 35,000 and 26 groups${k ? ', baseline' : ''}`,
    '910,000',
    result.iterations,
    ms(time),
    '',
    '',
  ),
);
