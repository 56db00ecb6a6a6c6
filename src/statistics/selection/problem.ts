import { type Block, buildBlock, divideDefinite, Graph } from '../../algebra/index.js';
import { checkIterable, checkList, isIndex } from '../../core/arguments.js';
import { invalidInput, PathSumError, type PathSumErrorCode, show, showList } from '../../core/errors.js';
import type { Joined } from './cliques.js';

/**
 * The graph of a fit: pairs of columns, by index or by name, or a {@link Graph} on the columns in their order.
 * @category Fitting
 */
export type Edges = Iterable<ArrayLike<number | string>> | Graph;

/** Theorem 1 of Speed and Kiiveri: find K equal to L on the graph, with K⁻¹ equal to M off it. */
export interface Problem {
  /** L, scaled to a unit diagonal. */
  readonly target: Block;
  /** The standard deviations that it was scaled by. */
  readonly scales: Float64Array;
  readonly joined: Joined;
  /** M in the same units. The identity if absent. */
  readonly rest?: Block;
  readonly names?: readonly string[];
  /** The caller's index of each column, if these are only some. */
  readonly columns?: readonly number[];
}

/** The fit holds a few dense matrices of this size, and takes its cube. */
const MAX_COLUMNS = 5000;

export function checkColumnCount(count: number): number {
  if (count > MAX_COLUMNS)
    throw new PathSumError('LIMIT_EXCEEDED', `There are ${count} columns; pass at most ${MAX_COLUMNS}.`);
  if (count === 0) throw invalidInput('There are no columns; pass at least one.');
  return count;
}

/** A refusal that names columns where `message` has "#". */
export function aboutColumns(
  code: PathSumErrorCode,
  columns: readonly number[],
  names: readonly string[] | undefined,
  message: string,
): PathSumError {
  const indices = columns.toSorted((a, b) => a - b);
  return new PathSumError(
    code,
    message.replace('#', () => showList(indices.map((k) => names?.[k] ?? k))),
    { indices },
  );
}

export function checkNames(names: ArrayLike<string> | undefined, size: number): string[] | undefined {
  if (names === undefined) return undefined;
  const list = Array.from(checkList(names, 'columns'));
  if (list.length !== size) throw invalidInput(`There are ${list.length} names in columns; pass ${size}.`);
  const twice = list.find((name, k) => list.indexOf(name) < k);
  if (twice !== undefined) throw invalidInput(`Two columns are named ${show(twice)}; rename one.`);
  return list;
}

export function checkEdges(edges: Edges, size: number, names?: readonly string[]): Joined {
  if (edges instanceof Graph && edges.size !== size)
    throw invalidInput(`The graph has ${edges.size} vertices; pass one with ${size}.`);
  const joined = Array.from({ length: size }, () => new Uint8Array(size));
  const indexOf = new Map(names?.map((name, k) => [name, k]));
  let count = 0;
  for (const edge of checkIterable<ArrayLike<number | string>>(
    edges instanceof Graph ? edges.edges() : edges,
    'edges',
  )) {
    const place = `edges[${count++}]`;
    if (typeof edge !== 'object' || edge?.length !== 2)
      throw invalidInput(`${place} is ${show(edge)}; pass a pair of columns.`);
    const [v, w] = [edge[0], edge[1]].map((end) => {
      const index = typeof end === 'string' ? indexOf.get(end) : end;
      if (isIndex(index, size)) return index;
      const choices = names ? `one of ${showList(names)}` : 'pass the names as columns';
      throw invalidInput(
        `${place} has the unknown column ${show(end)}; use an index from 0 to ${size - 1}, or ${choices}.`,
      );
    });
    if (v === w) throw invalidInput(`${place} joins ${show(edge[0])} to itself; leave it out.`);
    joined[v][w] = joined[w][v] = 1;
  }
  return joined;
}

/** D·A·D for D = diag(scales), or with `power` −1 its undoing. */
export function rescaled(a: Block, scales: Float64Array, power: 1 | -1): Block {
  return buildBlock(a.rows, a.rows, (i, j) =>
    power > 0 ? a.get(i, j) * (scales[i] * scales[j]) : a.get(i, j) / (scales[i] * scales[j]),
  );
}

export function standardize(
  covariance: Block,
  names?: readonly string[],
): Pick<Problem, 'target' | 'scales'> {
  const scales = Float64Array.from(covariance.diag(), Math.sqrt);
  const flat = [...scales.keys()].filter((k) => !(scales[k] > 0));
  if (flat.length > 0)
    throw aboutColumns(
      'NOT_POSITIVE_DEFINITE',
      flat,
      names,
      'The variance of column # is not positive; leave it out.',
    );
  return { target: rescaled(covariance, scales, -1), scales };
}

/** The inverse of a correlation matrix, unless other columns explain one of them to twelve digits. */
export function inverseIfNonsingular(correlation: Block): Block | undefined {
  const [inverse] = divideDefinite(correlation) ?? [];
  return inverse?.diag().every((value) => value < 1e12) ? inverse : undefined;
}
