import {
  Analyses,
  componentsOf,
  filled,
  gather,
  identityOrder,
  membersOf,
  product,
  scale,
  SparseMatrix,
  sparseOf,
  sumOf,
  withoutZeros,
} from '../../algebra/index.js';
import { checkFlag, checkPositive } from '../../core/arguments.js';
import { stack } from '../arithmetic/sparse.js';
import { type Gmrf, gmrfOf } from '../gmrf/gmrf.js';
import { type Specification, specificationOf } from '../gmrf/specification.js';
import type { Term } from '../gmrf/terms.js';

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

/** What is known of a term beside its entries. */
interface Facts {
  readonly nullVectors?: SparseMatrix;
  /** At any precision. */
  readonly closedForm?: (precision: number) => Specification['closedForm'];
  readonly analyses?: Analyses;
}

/** The model of one term, with `precision` and `scale` applied. */
export function prior(
  term: Term,
  { nullVectors, closedForm, analyses = new Analyses() }: Facts,
  options: PriorOptions,
): Gmrf {
  const precision = checkPositive(options.precision ?? 1, 'precision');
  const modelOf = (factors: Float64Array) =>
    gmrfOf({
      ...specificationOf([{ ...term, factors }], nullVectors),
      closedForm: closedForm?.(factors[0]),
      analyses,
    });
  if (!checkFlag(options.scale, 'scale')) return modelOf(scale(term.factors.slice(), precision));

  const unscaled = modelOf(term.factors);
  const logs = unscaled.marginals().variance.map(Math.log);
  const components = componentsOf(unscaled.precision.pattern);
  const means = new Float64Array(components.count).map((_, p) =>
    Math.exp(sumOf(gather(logs, membersOf(components, p))) / membersOf(components, p).length),
  );
  const variableOf = (row: number) => term.rows?.pattern.neighbors[term.rows.pattern.start[row]] ?? row;
  return modelOf(
    term.factors.map((factor, row) => factor * precision * means[components.groupOf[variableOf(row)]]),
  );
}

/** The term ‖D·x‖² for a matrix D of whole numbers, such as differences. Its DᵀD is exact. */
export function wholeSquares(differences: SparseMatrix): Term {
  return {
    structure: product(differences.transpose(), differences),
    factors: filled(differences.columns, 1),
  };
}

/** The same weights at every place where they fit. */
export function slidingRows(size: number, weights: ArrayLike<number>): SparseMatrix {
  const [{ length }, rows] = [weights, size - weights.length + 1];
  const pattern = {
    size: rows,
    start: identityOrder(rows + 1).map((i) => i * length),
    neighbors: identityOrder(rows * length).map((at) => Math.floor(at / length) + (at % length)),
  };
  return sparseOf(
    size,
    pattern,
    new Float64Array(rows * length).map((_, at) => weights[at % length]),
  );
}

/** One row for each function of the index. */
export function sampled(size: number, functions: ((i: number) => number)[]): SparseMatrix {
  const rowFor = (f: (i: number) => number) =>
    sparseOf(
      size,
      { size: 1, start: Int32Array.of(0, size), neighbors: identityOrder(size) },
      new Float64Array(size).map((_, i) => f(i)),
    );
  return withoutZeros(stack(...functions.map(rowFor)));
}
