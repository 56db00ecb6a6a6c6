import { Matrix } from 'ml-matrix';
import { autoregressive, fitCovarianceSelection, formatMatrixMarket, Gmrf, graphicalLasso } from 'pathsum';
import { agree, beside, ms, seconds, table } from './measure.js';
import { peer } from './peers.js';
import { lattice, shiftedLaplacian, uniform } from './workloads.js';

const SAMPLE_SIZE = 1000;
const random = uniform();
const graphs = {
  '10×10 grid': lattice(10, 10),
  '20×20 grid': lattice(20, 20),
  'random, 100 variables': shiftedLaplacian(100, (v) => [...Array(v).keys()].filter(() => random() < 0.05)),
};

const native = peer('ggm');
const row = table('Fitting 1,000 samples of a field on its own graph', [
  'graph',
  'error',
  'cycles',
  'pathsum, ms',
  'ggm::fitConGraph, ms',
  'ratio',
]);
for (const [name, precision] of Object.entries(graphs)) {
  const data = new Matrix(new Gmrf({ precision }).sample({ seed: 1, count: SAMPLE_SIZE })).center('column');
  const covariance = data.transpose().mmul(data).div(SAMPLE_SIZE);
  const edges = precision.graph().edges();
  const fit = (tolerance) =>
    fitCovarianceSelection({ covariance, sampleSize: SAMPLE_SIZE, edges, tolerance });

  const solution = fit(1e-13).covariance;
  const onEdges = (matrix) => edges.map(([i, j]) => matrix.get(i, j));
  agree(onEdges(solution), onEdges(covariance));
  const adjacency = precision.to2DArray().map((line) => line.map((value) => Number(value < 0)));
  const theirs = native?.(...[covariance, adjacency, solution].map(formatMatrixMarket));
  const error = theirs?.checksum ?? 1e-6;
  if (!(error < 1e-4)) throw new Error('The results disagree.');

  // The loosest tolerance at which the fit is at least as accurate as the peer's.
  let tolerance = 1e-5;
  while (Matrix.sub(fit(tolerance).covariance, solution).abs().max() > error) tolerance /= 10;
  const time = seconds(() => fit(tolerance));
  row(name, error.toExponential(0), fit(tolerance).iterations, ms(time), ...beside(time, theirs?.seconds));
}

const rows = new Matrix(autoregressive(500, { coefficients: 0.6 }).sample({ seed: 1, count: 300 }))
  .center('column')
  .scale('column');
const correlations = rows.transpose().mmul(rows).div(299);
const lasso = (tolerance) => graphicalLasso({ covariance: correlations, penalty: 0.1, tolerance }).precision;
const exact = lasso(1e-12);
const theirs = peer('glasso')?.(...[correlations, exact].map(formatMatrixMarket));
const allowed = theirs?.checksum ?? 1e-6;
if (!(allowed < 1e-4)) throw new Error('The results disagree.');
let tolerance = 1e-5;
while (new Matrix(lasso(tolerance).add(exact.scale(-1)).to2DArray()).abs().max() > allowed) tolerance /= 10;
const time = seconds(() => lasso(tolerance));
const lassoRow = table('The graphical lasso on 300 rows of a chain of 500', [
  'error',
  'pathsum, ms',
  'glasso, ms',
  'ratio',
]);
lassoRow(allowed.toExponential(0), ms(time), ...beside(time, theirs?.seconds));
