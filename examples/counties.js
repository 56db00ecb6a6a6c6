// Smooths the unemployment rates of the US counties over their map, with exact variances by a block path-sum.
// The rates are from the Bureau of Labor Statistics and the map from the Census Bureau, both through vega-datasets.
import { readFileSync, writeFileSync } from 'node:fs';
import { tsvParse } from 'd3-dsv';
import { besag, Graph, treePartition } from 'pathsum';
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
const indices = [...counties.keys()].filter((i) => rates.has(counties[i].id) && !isWithheld(i));
const seen = indices.map((i) => rates.get(counties[i].id));
// An island has no neighbours to follow, and shrinks to zero; so zero is made the national mean.
const average = seen.reduce((sum, rate) => sum + rate) / seen.length;
const data = { indices, values: seen.map((rate) => rate - average), noiseVariance: 1.5 };

// The data choose the smoothness.
const [{ precision }] = [0.02, 0.04, 0.06, 0.08, 0.12, 0.2]
  .map((precision) => ({ precision, evidence: besag(graph, { precision }).logMarginalLikelihood(data) }))
  .sort((a, b) => b.evidence - a.evidence);
const posterior = besag(graph, { precision }).observe(data);

const started = performance.now();
const partition = treePartition(posterior.precision);
const { mean, variance } = posterior.marginals({ method: 'path-sum', partition });
const milliseconds = performance.now() - started;

const check = posterior.marginals({ method: 'cholesky' });
const gaps = Array.from(
  mean,
  (value, i) => Math.abs(value - check.mean[i]) + Math.abs(variance[i] - check.variance[i]),
);
if (!(Math.max(...gaps) < 1e-9)) throw new Error('The two engines disagree.');

const { isForest, largestBlock } = partition.describe(posterior.precision);
console.log(
  `${graph.size} counties with ${graph.edgeCount} borders, ${indices.length} of them observed; prior precision ${precision}.`,
);
console.log(
  `Partition: ${partition.count} groups of up to ${largestBlock}, in a ${isForest ? 'forest' : 'graph with cycles'}.`,
);
console.log(`Path-sum: all means and variances in ${milliseconds.toFixed(0)} ms.`);
console.log(`Cholesky agrees to ${Math.max(...gaps).toExponential(0)}.`);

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
      mean: rounded(average + mean[i]),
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
      values: mean.map((value) => value + average),
      ticks: [3, 6, 9, 12, 15, 18],
    },
    {
      title: 'Posterior standard deviation, points',
      values: variance.map(Math.sqrt),
      ticks: [1, 1.5, 2, 2.5, 3],
    },
  ],
);
writeFileSync('counties.svg', svg);
console.log('Wrote counties.svg.');
