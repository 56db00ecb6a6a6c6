// Smooths the unemployment rates of the US counties over their map, and learns the smoothness and the noise.
// The rates are from the Bureau of Labor Statistics and the map from the Census Bureau, both through vega-datasets.
import { readFileSync, writeFileSync } from 'node:fs';
import { tsvParse } from 'd3-dsv';
import { besag, fitLatentModel, Graph } from 'pathsum';
import { feature, mesh, neighbors } from 'topojson-client';
import { drawMaps } from './maps.js';

const read = (name) => readFileSync(new URL(`../data/${name}`, import.meta.resolve('vega-datasets')), 'utf8');
const stateOf = (county) => Math.floor(county.id / 1000);
const us = JSON.parse(read('us-10m.json'));
const rates = new Map(tsvParse(read('unemployment.tsv'), ({ id, rate }) => [Number(id), 100 * rate]));

// The 50 states and the capital, without the lakes and the counties too small to have a shape here.
const counties = us.objects.counties.geometries.filter(
  (county) => stateOf(county) <= 56 && county.id % 1000 > 0 && county.arcs?.length,
);
const edges = neighbors(counties).flatMap((list, i) => list.filter((j) => j > i).map((j) => [i, j]));
const graph = Graph.fromEdges(counties.length, edges);

// Kansas, Nebraska and every fifth county are withheld, so that the uncertainty shows.
const isWithheld = (i) =>
  [20, 31].includes(stateOf(counties[i])) || (i % 5 === 0 && graph.neighbors(i).length > 1);
const response = counties.map(({ id }, i) => (isWithheld(i) ? NaN : (rates.get(id) ?? NaN)));

const started = performance.now();
const fit = fitLatentModel({
  response,
  fixed: { intercept: 1 },
  effects: { county: { prior: besag(graph), indices: [...counties.keys()] } },
});
if (!fit.converged) throw new Error(fit.reason);
const { mean, variance } = fit.predictor;
const seen = response.filter(Number.isFinite).length;
console.log(`${graph.size} counties with ${graph.edgeCount} borders, ${seen} of them observed.`);
console.log(
  `Fitted in ${fit.iterations} steps and ${(performance.now() - started).toFixed(0)} ms.\n\n${fit.summary()}`,
);

const NAMES = {
  'Los Angeles, CA': 6037,
  'Cook, IL': 17031,
  'Wayne, MI': 26163,
  'Sedgwick, KS': 20173,
  'Cherry, NE': 31031,
};
const rounded = (value) => Number(value.toFixed(2));
const rows = Object.entries(NAMES).map(([name, id]) => {
  const i = counties.findIndex((county) => county.id === id);
  return [
    name,
    {
      'rate, %': rounded(rates.get(id)),
      withheld: isWithheld(i),
      mean: rounded(mean[i]),
      sd: rounded(Math.sqrt(variance[i])),
    },
  ];
});
console.table(Object.fromEntries(rows));

const shapes = counties.map((county) => feature(us, county));
const svg = drawMaps(
  shapes,
  mesh(us, us.objects.states, (a, b) => a !== b),
  [
    {
      title: 'Unemployment: posterior mean, %',
      values: mean,
      ticks: [3, 6, 9, 12, 15, 18],
    },
    {
      title: 'Posterior standard deviation, points',
      values: variance.map(Math.sqrt),
      ticks: [0.5, 1, 1.5, 2, 2.5],
    },
  ],
);
writeFileSync('counties.svg', svg);
console.log('Wrote counties.svg.');
