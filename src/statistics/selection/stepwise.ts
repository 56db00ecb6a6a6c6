import { DisjointSets, dot, Graph, logDeterminant, sumOf } from '../../algebra/index.js';
import { checkCallback, checkChoice, checkOptions, checkPositive } from '../../core/arguments.js';
import { invalidInput, PathSumError, unlessRefused } from '../../core/errors.js';
import { LOG_2PI } from '../gmrf/moments.js';
import { chooseAlgorithm } from './algorithms.js';
import { countPairs, edgesOf } from './cliques.js';
import { type Fit, fitCovarianceSelection } from './covariance-selection.js';
import { checkEdges, type Edges, inverseIfNonsingular, type Problem, standardize } from './problem.js';
import { checkSemidefinite, SAMPLE_OPTIONS, type SampleInput, sampleOf } from './sample.js';
import { type Iterate, solve } from './solve.js';

/**
 * The options of {@link selectGraph}.
 * @category Fitting
 */
export interface SelectOptions extends SampleInput {
  /** An edge must lower the deviance by log n for `'bic'`, the default; by 2 for `'aic'`; or significantly for `'test'`. */
  criterion?: 'bic' | 'aic' | 'test';
  /** The level of that test; 0.05 by default. */
  level?: number;
  /** The graph to start from; one with no edges by default. */
  start?: Edges;
  /** Called after each step. To cancel, throw. */
  onProgress?: (step: SelectionStep) => void;
}

/**
 * One step of {@link selectGraph}.
 * @category Fitting
 */
export interface SelectionStep {
  /** What was done. */
  readonly action: 'add' | 'remove';
  /** To which edge. */
  readonly edge: [number, number];
  /** −2·log-likelihood plus the penalty of all edges, afterwards. */
  readonly criterion: number;
}

/**
 * The result of {@link selectGraph}.
 * @category Fitting
 */
export interface GraphSelection {
  /** Pairs of indices. */
  readonly edges: [number, number][];
  /** The same, with the names of the columns as its labels. */
  readonly graph: Graph;
  /** The names of the columns, if there are any. */
  readonly columns?: string[];
  /** The maximum-likelihood fit on that graph. */
  readonly fit: Fit;
  /** In the order taken. */
  readonly steps: SelectionStep[];
}

/** The x that χ² on one degree of freedom exceeds with this chance: erfc √(x/2), by Craig's integral. */
function chiSquareQuantile(level: number): number {
  const angles = new Float64Array(2000).map((_, k) => (Math.PI * (k + 0.5)) / 4000);
  let [low, high] = [0, 1500];
  for (let middle; low < (middle = (low + high) / 2) && middle < high;) {
    if (sumOf(angles.map((angle) => Math.exp(-middle / (2 * Math.sin(angle) ** 2)))) > level * angles.length)
      low = middle;
    else high = middle;
  }
  return low;
}

function penaltyOf({ criterion = 'bic', level }: SelectOptions, rows: number): number {
  if (checkChoice(criterion, ['bic', 'aic', 'test'], 'criterion') !== 'test') {
    if (level !== undefined) throw invalidInput("Only criterion: 'test' takes a level; leave it out.");
    return criterion === 'bic' ? Math.log(rows) : 2;
  }
  if (checkPositive(level ?? 0.05, 'level') < 1) return chiSquareQuantile(level ?? 0.05);
  throw invalidInput(`level is ${level}; pass one below 1.`);
}

/** A change of one edge, with an estimate of what it gains in log det K, and an upper bound. */
interface Move {
  readonly edge: [number, number];
  readonly isAdded: boolean;
  readonly likely: number;
  readonly most: number;
}

/** A fit has the largest determinant of all matrices with its margins, so changing one entry of K⁻¹ bounds another fit. */
function movesFrom({ target, joined }: Problem, { covariance, precision }: Iterate): Move[] {
  const sets = new DisjointSets(joined.length);
  for (const [i, j] of edgesOf(joined)) sets.union(i, j);
  return joined.flatMap((row, j) =>
    Array.from(row.subarray(0, j), (isJoined, i): Move => {
      const [entry, product] = [precision.get(i, j), precision.get(i, i) * precision.get(j, j)];
      if (isJoined) {
        const most = Math.log1p(-(entry * entry) / product);
        return { edge: [i, j], isAdded: false, likely: most, most };
      }
      const [wanted, held] = [target.get(i, j), covariance.get(i, j)];
      // The gain of one step on this margin, which is all of it where the edge joins two components.
      const likely =
        Math.log((1 - held * held) / (1 - wanted * wanted)) +
        (2 * held * (held - wanted)) / (1 - held * held);
      const ratio = 1 - (wanted - held) ** 2 * product;
      return {
        edge: [i, j],
        isAdded: true,
        likely,
        most: sets.find(i) !== sets.find(j) ? likely : ratio > 0 ? -Math.log(ratio) : Infinity,
      };
    }),
  );
}

/**
 * Up to the first of these numbers of columns, every promising move is fitted. With more columns, once one move has
 * gained, only the second number of moves are.
 */
const [FEW_COLUMNS, SHORTLIST] = [20, 4];
/**
 * The criterion is stationary at a fit, so this tolerance leaves it an error far below the smallest gain that counts.
 */
const [TRIAL_TOLERANCE, LEAST_GAIN] = [1e-7, 1e-6];
/** Each step fits dense matrices, and there are some steps for each column. */
const MAX_COLUMNS = 300;

/**
 * Finds a graph by adding and removing one edge at a time, until no such change improves the criterion. For hundreds of
 * columns, use {@link graphicalLasso}.
 *
 * @example
 * ```js
 * import { selectGraph } from 'pathsum';
 *
 * const covariance = [[1, 0.6, 0.3], [0.6, 1, 0.5], [0.3, 0.5, 1]];
 * selectGraph({ covariance, sampleSize: 100 }).edges; // → [[0, 1], [1, 2]]
 * ```
 * @category Fitting
 */
export function selectGraph(options: SelectOptions): GraphSelection {
  const { start = [], onProgress } = checkOptions(options, [
    ...SAMPLE_OPTIONS,
    'criterion',
    'level',
    'start',
    'onProgress',
  ]);
  checkCallback(onProgress, 'onProgress');
  const { covariance, mean, size: rows, names } = sampleOf(options);
  const size = covariance.rows;
  if (size > MAX_COLUMNS)
    throw new PathSumError(
      'LIMIT_EXCEEDED',
      `There are ${size} columns; a stepwise search takes at most ${MAX_COLUMNS}, so use the graphical lasso.`,
    );
  const penalty = penaltyOf(options, rows);
  const problem = { ...standardize(covariance, names), joined: checkEdges(start, size, names), names };
  const inverse = options.data && rows <= size ? undefined : inverseIfNonsingular(problem.target);
  if (!inverse && !options.data) checkSemidefinite(problem.target);

  const fitted = () => {
    const iterate = solve(problem, chooseAlgorithm(problem, inverse), inverse !== undefined, {
      tolerance: TRIAL_TOLERANCE,
    });
    const deviation =
      dot(iterate.precision.data, problem.target.data) -
      logDeterminant(iterate.precision) +
      size * LOG_2PI +
      2 * sumOf(problem.scales.map(Math.log));
    return { iterate, criterion: rows * deviation + penalty * countPairs(problem.joined).edges };
  };
  const toggle = ([i, j]: [number, number]) => (problem.joined[i][j] = problem.joined[j][i] ^= 1);

  const steps: SelectionStep[] = [];
  for (let current = fitted(); ;) {
    const net = ({ isAdded }: Move, gain: number) => rows * gain + (isAdded ? -penalty : penalty);
    let best: (typeof current & { move: Move }) | undefined;
    let tried = 0;
    for (const move of movesFrom(problem, current.iterate)
      .filter((move) => net(move, move.most) > 0)
      .sort((a, b) => net(b, b.likely) - net(a, a.likely))) {
      const toBeat = (best ?? current).criterion - LEAST_GAIN;
      if (current.criterion - net(move, move.most) >= toBeat) continue;
      if (best && size > FEW_COLUMNS && ++tried >= SHORTLIST) break;
      toggle(move.edge);
      // With few rows, some graphs have no estimate.
      const trial = unlessRefused('NOT_POSITIVE_DEFINITE', fitted);
      toggle(move.edge);
      if (trial?.iterate.converged && trial.criterion < toBeat) best = { ...trial, move };
    }
    if (!best) break;
    toggle(best.move.edge);
    current = best;
    steps.push({
      action: best.move.isAdded ? 'add' : 'remove',
      edge: best.move.edge,
      criterion: best.criterion,
    });
    onProgress?.(steps[steps.length - 1]);
  }
  const graph = new Graph(Graph.fromEdges(size, edgesOf(problem.joined)).adjacency, names);
  const sample = options.data ? { data: options.data } : { covariance, sampleSize: rows, mean };
  return {
    edges: graph.edges(),
    graph,
    columns: names,
    fit: fitCovarianceSelection({ ...sample, columns: names, edges: graph }),
    steps,
  };
}
