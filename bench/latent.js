import { fitLatentModel, independent, thinMembrane } from 'pathsum';
import { agree, beside, ms, once, seconds, table } from './measure.js';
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
