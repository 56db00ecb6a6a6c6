// The multiscale example of Wainwright, Sudderth and Willsky. A process of 32 points is modelled by a binary tree of 31
// nodes with two variables each. The tree misses the covariance across its main boundary, and one edge there cures that.
import { writeFileSync } from 'node:fs';
import { CholeskyDecomposition, inverse, Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import { embeddedTrees, embeddedTreesRate, fitCovarianceSelection, Partition } from 'pathsum';
import { drawCells } from './maps.js';

const range = (count, first = 0) => Array.from({ length: count }, (_, k) => first + k);
const POINTS = range(32);
// The paper does not print its covariance. This one too has a long memory.
const desired = new Matrix(POINTS.map((s) => POINTS.map((t) => 1 / (1 + Math.abs(s - t) / 4))));

/**
 * Node s has the children 2s + 1 and 2s + 2. Its state is the two combinations of theirs that best carry what each
 * knows of the other, and both of the rest.
 */
function stateOf(s) {
  if (s >= 15)
    return { points: range(2, 2 * (s - 15)), map: Matrix.eye(32).subMatrixRow(range(2, 2 * (s - 15))) };
  const children = [stateOf(2 * s + 1), stateOf(2 * s + 2)];
  const points = children.flatMap((child) => child.points);
  const below = new Matrix(children.flatMap((child) => child.map.to2DArray()));
  const white = inverse(new CholeskyDecomposition(covarianceOf(below)).lowerTriangularMatrix).mmul(below);
  const seen = white.mmul(desired);
  const across = children.map(({ map }, k) =>
    seen
      .mmul(map.transpose())
      .mmul(solve(covarianceOf(map), map.mmul(desired)))
      .subMatrixColumn(children[1 - k].points),
  );
  const targets = [
    ...POINTS.filter((t) => !points.includes(t)).map((t) => seen.getColumn(t)),
    ...across.flatMap((part) => part.transpose().to2DArray()),
  ];
  const { rightSingularVectors } = new SingularValueDecomposition(new Matrix(targets));
  return { points, map: rightSingularVectors.subMatrixColumn([0, 1]).transpose().mmul(white) };
}

function covarianceOf(map) {
  const product = map.mmul(desired).mmul(map.transpose());
  return Matrix.add(product, product.transpose()).div(2);
}

// A little noise on the coarse states keeps the joint covariance regular.
const joint = covarianceOf(new Matrix(range(31).flatMap((s) => stateOf(s).map.to2DArray()))).add(
  Matrix.diag(range(62).map((v) => (v < 30 ? 0.02 : 0))),
);
const tree = range(30, 1).map((s) => [(s - 1) >> 1, s]);
const BOUNDARY = [22, 23];

function fitOn(links) {
  const edges = [
    ...range(31).map((s) => [2 * s, 2 * s + 1]),
    ...links.flatMap(([s, t]) => range(4).map((k) => [2 * s + (k >> 1), 2 * t + (k & 1)])),
  ];
  const { covariance, model } = fitCovarianceSelection({ covariance: joint, sampleSize: 1, edges });
  return { model, error: covariance.selection(range(32, 30), range(32, 30)).sub(desired).abs() };
}
const [plain, loopy] = [fitOn(tree), fitOn([...tree, BOUNDARY])];
console.log(
  `Largest error: ${plain.error.max().toFixed(3)} for the tree, ${loopy.error.max().toFixed(3)} with the edge.`,
);

const posterior = loopy.model.observe({
  indices: range(32, 30),
  values: POINTS.map(Math.sin),
  noiseVariance: 1,
});
const options = { partition: Partition.uniform(62, 2), trees: [tree, [...tree.slice(1), BOUNDARY]] };
const { variance } = embeddedTrees(posterior, { ...options, variances: true });
const exact = posterior.marginals().variance;
const agrees = variance.every((value, v) => Math.abs(value - exact[v]) < 1e-6);
console.log(
  `Two embedded trees converge at the rate ${embeddedTreesRate(posterior, options).toFixed(2)}, to ${agrees ? 'the exact' : 'other'} variances.`,
);

const ticks = [0, 0.05, 0.1, 0.15, 0.2, 0.25];
const panels = [
  { title: 'The desired covariance', values: desired.to1DArray(), ticks: [0, 0.25, 0.5, 0.75, 1] },
  { title: 'Error of the tree', values: plain.error.to1DArray(), ticks },
  { title: 'Error with one more edge', values: loopy.error.to1DArray(), ticks },
];
writeFileSync(
  'multiscale.svg',
  drawCells(
    POINTS.flatMap((s) => POINTS.map((t) => [t, -s])),
    [],
    panels,
  ),
);
