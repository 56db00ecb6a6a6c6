import {
  checkChoice,
  checkFlag,
  checkList,
  checkOptions,
  checkPositive,
  checkSize,
  checkVector,
} from '../arguments.js';
import { gather } from '../dense/vector.js';
import { invalidInput, show } from '../errors.js';
import { orthonormalRows } from '../gmrf/constraints/null-space.js';
import type { Field } from '../gmrf/field.js';
import { Gmrf } from '../gmrf/gmrf.js';
import { checkField } from '../gmrf/model.js';
import { walkEngine } from '../gmrf/walk-engine.js';
import type { Adjacency } from '../graph/adjacency.js';
import { Graph } from '../graph/graph.js';
import { membersOf } from '../graph/grouping.js';
import { componentsOf, countEdges } from '../graph/traversal.js';
import { Assembly, product } from '../matrix/algebra.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { averageWithTranspose } from '../matrix/symmetry.js';

/**
 * What all priors take.
 * @category Models
 */
export interface PriorOptions {
  /** The factor of the structure matrix; 1 by default. */
  precision?: number;
  /** Scale the structure so that each connected component's variances have geometric mean 1 / precision. Off by default. */
  scale?: boolean;
}

/** Applies `precision` and `scale` to a structure, in place. `closedForm` gives its engine at any precision. */
function prior(
  structure: SparseMatrix,
  nullSpace: SparseMatrix | undefined,
  options: PriorOptions,
  closedForm?: (precision: number) => Field['closedForm'],
): Gmrf {
  const precision = checkPositive(options.precision ?? 1, 'precision');
  const field = {
    ...checkField({ precision: structure }),
    ...(nullSpace && { nullSpace }),
    closedForm: closedForm?.(1),
  };
  const factors = new Float64Array(structure.rows).fill(precision);
  if (checkFlag(options.scale, 'scale')) {
    const { variance } = Gmrf.of(field).marginals();
    const components = componentsOf(structure.pattern);
    for (let p = 0; p < components.count; p++) {
      const members = membersOf(components, p);
      const meanLog =
        gather(variance, members).reduce((sum, value) => sum + Math.log(value), 0) / members.length;
      for (const v of members) factors[v] *= Math.exp(meanLog);
    }
  }
  const { pattern, values } = field.precision;
  for (let i = 0, at = 0; i < factors.length; i++)
    while (at < pattern.start[i + 1]) values[at++] *= factors[i];
  return Gmrf.of({ ...field, closedForm: closedForm?.(factors[0]) });
}

/** DᵀD, where each row of D is a difference that the prior keeps small. */
function squared(differences: SparseMatrix): SparseMatrix {
  return averageWithTranspose(product(differences.transpose(), differences));
}

function polynomials(size: number, ...terms: ((i: number) => number)[]): SparseMatrix {
  return orthonormalRows(
    SparseMatrix.from(terms.map((term) => new Float64Array(size).map((_, i) => term(i)))),
  );
}

/** The degrees on the diagonal and −1 on the edges. An island gets 1, which makes it proper. */
function laplacian(graph: Adjacency): SparseMatrix {
  const { size } = graph;
  const start = new Int32Array(size + 1);
  const neighbors = new Int32Array(2 * countEdges(graph) + size);
  const values = new Float64Array(neighbors.length).fill(-1);
  for (let v = 0, at = 0, end = 0; v < size; start[++v] = end) {
    const last = graph.start[v + 1];
    while (at < last && graph.neighbors[at] < v) neighbors[end++] = graph.neighbors[at++];
    // The graph of a matrix lists its diagonal.
    if (at < last && graph.neighbors[at] === v) at++;
    const diagonal = end++;
    while (at < last) neighbors[end++] = graph.neighbors[at++];
    neighbors[diagonal] = v;
    values[diagonal] = end - start[v] - 1 || 1;
  }
  return new SparseMatrix(size, { size, start, neighbors }, values, true);
}

function laplacianPrior(graph: Adjacency, options: PriorOptions): Gmrf {
  checkOptions(options, ['precision', 'scale']);
  const components = componentsOf(graph);
  const sizeOf = (p: number) => components.start[p + 1] - components.start[p];
  const members = components.members.filter((v) => sizeOf(components.groupOf[v]) > 1);
  const start = [0];
  const values = new Float64Array(members.length);
  for (let p = 0, end = 0; p < components.count; p++) {
    const count = sizeOf(p);
    if (count === 1) continue;
    values.fill(1 / Math.sqrt(count), end, (end += count));
    start.push(end);
  }
  const constants = new SparseMatrix(
    graph.size,
    { size: start.length - 1, start: Int32Array.from(start), neighbors: members },
    values,
  );
  return prior(laplacian(graph), constants, options);
}

/**
 * Besag's intrinsic model: neighbours differ little. It sums to zero on each connected component, and an island is
 * independent with variance 1 / precision.
 *
 * @example
 * ```js
 * import { besag, Graph } from 'pathsum';
 *
 * besag(Graph.fromEdges(3, [[0, 1]]), { precision: 2 }).marginals().variance; // → [0.125, 0.125, 0.5]
 * ```
 * @category Models
 */
export function besag(graph: Graph, options: PriorOptions = {}): Gmrf {
  if (!(graph instanceof Graph))
    throw invalidInput(`The graph is ${show(graph)}; use parseGraph or Graph.fromEdges.`);
  return laplacianPrior(graph.adjacency, options);
}

function checkGrid(rows: number, columns: number): number {
  return checkSize(checkSize(rows, 'rows', 1) * checkSize(columns, 'columns', 1), 'rows × columns');
}

/**
 * {@link besag} on a grid, whose cell (r, c) is variable r·columns + c. It is flat along constants.
 * @category Models
 */
export function thinMembrane(rows: number, columns: number, options: PriorOptions = {}): Gmrf {
  const size = checkGrid(rows, columns);
  const start = new Int32Array(size + 1);
  const neighbors = new Int32Array(2 * (2 * size - rows - columns));
  for (let v = 0, end = 0; v < size; start[++v] = end) {
    if (v >= columns) neighbors[end++] = v - columns;
    if (v % columns > 0) neighbors[end++] = v - 1;
    if ((v + 1) % columns > 0) neighbors[end++] = v + 1;
    if (v + columns < size) neighbors[end++] = v + columns;
  }
  return laplacianPrior({ size, start, neighbors }, options);
}

/**
 * A grid that bends little: the energy is Σ (xₛₛ² + 2·xₛₜ² + xₜₜ²) in second differences. Cell (r, c) is variable
 * r·columns + c. It is flat along planes.
 * @category Models
 */
export function thinPlate(rows: number, columns: number, options: PriorOptions = {}): Gmrf {
  const size = checkGrid(rows, columns);
  if (size < 3) throw invalidInput(`A grid of ${rows}×${columns} cannot bend; pass at least 3 cells.`);
  const differences = new Assembly();
  let count = 0;
  const put = (v: number, offsets: number[], weights: number[]) => {
    offsets.forEach((offset, k) => differences.add(count, v + offset, weights[k]));
    count++;
  };
  for (let v = 0; v < size; v++) {
    const [right, below] = [columns - 1 - (v % columns), rows - 1 - Math.floor(v / columns)];
    if (right > 1) put(v, [0, 1, 2], [1, -2, 1]);
    if (below > 1) put(v, [0, columns, 2 * columns], [1, -2, 1]);
    // Twice, since a weight of √2 would round.
    for (let twice = 0; twice < 2 && right > 0 && below > 0; twice++)
      put(v, [0, 1, columns, columns + 1], [1, -1, -1, 1]);
  }
  const planes = polynomials(
    size,
    () => 1,
    (v) => v % columns,
    (v) => Math.floor(v / columns),
  );
  return prior(
    squared(differences.build(count, size)),
    planes,
    checkOptions(options, ['precision', 'scale']),
  );
}

/**
 * A sequence whose differences of the given order are white noise. It is flat along constants, and for order 2
 * along lines.
 * @category Models
 */
export function randomWalk(
  size: number,
  options: PriorOptions & {
    /** 1 by default. */
    order?: 1 | 2;
  } = {},
): Gmrf {
  const order = checkChoice(
    checkOptions(options, ['order', 'precision', 'scale']).order ?? 1,
    [1, 2],
    'order',
  );
  checkSize(size, 'size', order + 1);
  const weights = order === 1 ? [-1, 1] : [1, -2, 1];
  const differences = new Assembly();
  for (let i = 0; i + order < size; i++) weights.forEach((weight, k) => differences.add(i, i + k, weight));
  const trends = polynomials(size, ...[() => 1, (i: number) => i].slice(0, order));
  return prior(squared(differences.build(size - order, size)), trends, options, (precision) =>
    walkEngine(size, order, precision),
  );
}

/**
 * The stationary sequence x[t] = φ₁·x[t − 1] + … + φₚ·x[t − p] + noise, whose noise has the given precision.
 * @category Models
 */
export function autoregressive(
  size: number,
  options: PriorOptions & {
    /** φ₁ … φₚ, or φ₁ alone. */
    coefficients: number | ArrayLike<number>;
  },
): Gmrf {
  checkSize(size, 'size', 1);
  const { coefficients } = checkOptions(options, ['coefficients', 'precision', 'scale']);
  const list = typeof coefficients === 'number' ? [coefficients] : checkList(coefficients, 'coefficients');
  // The first values have fewer before them. Levinson's recursion, run backwards, gives their predictors.
  const predictors = [{ phi: checkVector(list, list.length, 'coefficients'), weight: 1 }];
  for (let p = list.length; p > 0; p--) {
    const { phi, weight } = predictors[0];
    const rest = 1 - phi[p - 1] ** 2;
    if (!(rest > 0))
      throw invalidInput(
        `The coefficients give no stationary process: at lag ${p} the partial correlation is ${phi[p - 1]}. Pass smaller ones, or use randomWalk.`,
      );
    predictors.unshift({
      phi: phi.slice(0, -1).map((value, k) => (value + phi[p - 1] * phi[p - 2 - k]) / rest),
      weight: weight * Math.sqrt(rest),
    });
  }
  const innovations = new Assembly();
  for (let t = 0; t < size; t++) {
    const { phi, weight } = predictors[Math.min(t, list.length)];
    innovations.add(t, t, weight);
    phi.forEach((value, k) => innovations.add(t, t - 1 - k, -weight * value));
  }
  return prior(squared(innovations.build(size)), undefined, options);
}
