// Wind speeds over north-west Europe, from 300 of the points in vega-datasets' windvectors.csv, with error bars.
import { readFileSync, writeFileSync } from 'node:fs';
import { fitLatentModel, matern, Mesh, parseTable } from 'pathsum';
import { drawCells, latticeOver } from './maps.js';

const file = readFileSync(new URL('../data/windvectors.csv', import.meta.resolve('vega-datasets')));
const { data } = parseTable(file, { columns: ['longitude', 'latitude', 'speed'] });
const rows = data
  .to2DArray()
  .sort((a, b) => Math.sin(1e4 * a[0] * a[1]) - Math.sin(1e4 * b[0] * b[1]))
  .slice(2000, 2300);
const points = rows.map(([longitude, latitude]) => [68.5 * longitude, 111.2 * latitude]); // km, at 52° north

const mesh = Mesh.around(points, { spacing: 30, margin: 2000 });
const field = {
  prior: (p) => matern(mesh, p),
  parameters: { range: 300, sd: 2 },
  matrix: mesh.projector(points),
};
const fit = fitLatentModel({ response: rows.map((row) => row[2]), fixed: { level: 1 }, effects: { field } });
console.log(fit.summary());

const cells = latticeOver(points, 80);
const map = fit.predict({ fixed: { level: 1 }, effects: { field: { matrix: mesh.projector(cells) } } });
const panels = [
  { title: 'Wind speed: mean', values: map.mean, ticks: [0, 3, 6, 9, 12] },
  { title: 'Standard deviation', values: map.variance.map(Math.sqrt), ticks: [0, 0.3, 0.6, 0.9, 1.2] },
];
writeFileSync('kriging.svg', drawCells(cells, points, panels));
