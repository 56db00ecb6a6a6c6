import {
  filled,
  gather,
  identityOrder,
  pick,
  product,
  sortByKey,
  SparseMatrix,
} from '../../algebra/index.js';
import { checkChoice, checkPositive } from '../../core/arguments.js';
import { invalidInput, PathSumError, show } from '../../core/errors.js';
import { checkExecution } from '../../core/execution.js';
import { shiftColumns, stack, weightedGram, zeroMatrix } from '../arithmetic/sparse.js';
import { independentRows, unseenBy } from '../gmrf/constraints/null-space.js';
import { constrained } from '../gmrf/evidence.js';
import { type Specification, specificationOf } from '../gmrf/specification.js';
import { Coding, isGrouped, numbersOf } from './coding.js';
import { Axes } from './correlated.js';
import { centredBlocks, type Centring, centringOf, designBlocks, type Names, sideBySide } from './design.js';
import { type Prior, priorOf, priorsOfGroups } from './effects.js';
import { binomial } from './families/binomial.js';
import { countRemedy, type Family } from './families/family.js';
import { gaussian } from './families/gaussian.js';
import { negativeBinomial } from './families/negative-binomial.js';
import { poisson } from './families/poisson.js';
import { identifyingRows } from './identification.js';
import { type LatentOptions, namedEntries } from './options.js';

const FAMILIES = { gaussian, poisson, binomial, 'negative-binomial': negativeBinomial };

/** The rows that have a response. */
export interface Data {
  readonly response: Float64Array;
  readonly trials: Float64Array;
  readonly offset: Float64Array;
  /** A */
  readonly design: SparseMatrix;
  /** Aᵀ·diag(weights)·A, always on one pattern. */
  gram(weights: Float64Array): SparseMatrix;
  /** What every posterior shares: its null space, constraints and analysis. */
  readonly frame: Specification;
}

/** An effect, in its place in x. */
export interface PlacedPrior extends Prior {
  readonly first: number;
  /** Its variables, less its constraints. */
  readonly freedom: number;
  /** Its columns of A. */
  readonly design: SparseMatrix;
  /** The rows that pick its variables from x. */
  readonly picker: SparseMatrix;
}

/** A checked model. */
export interface LatentProblem {
  readonly family: Family;
  readonly names: Names;
  readonly priors: readonly PlacedPrior[];
  readonly coding: Coding;
  /** Of each effect with slopes. */
  readonly axes: ReadonlyMap<string, Axes>;
  /** Where each effect's coordinates begin; the last is the place of the family's. The angles follow that. */
  readonly starts: readonly number[];
  /** The coordinates that are angles. */
  readonly angles: readonly number[];
  /** What the search runs on. Its fixed columns may be centred. */
  readonly data: Data;
  /** With the caller's own columns. */
  original(): Data;
  readonly centring?: Centring;
  /** The same A, for all rows. */
  readonly designOfAll: SparseMatrix;
  /** The null directions that the data settle. */
  readonly freeCount: number;
  readonly noiseVariance?: number;
}

/**
 * The observed rows, grouped by their variable in the largest effect. Every pass over them then goes through that
 * effect in order, which on large data takes half the time.
 */
function inOrderOfLargest(observed: Int32Array, blocks: SparseMatrix[]): Int32Array {
  const {
    pattern: { start, neighbors },
    columns,
  } = blocks.reduce((a, b) => (b.columns > a.columns ? b : a));
  const { order } = sortByKey(
    observed.map((i) => (start[i] < start[i + 1] ? neighbors[start[i]] : 0)),
    columns,
  );
  return order.map((k) => observed[k]);
}

function checkResponse(
  { trials = 1, family: name }: LatentOptions,
  response: Float64Array,
  isIncomplete: Uint8Array,
  family: Family,
) {
  const { length } = response;
  const counts = typeof trials === 'number' ? filled(length, trials) : numbersOf(trials, 'trials');
  const values = response.map((y, i) => {
    if (isIncomplete[i]) return NaN;
    if (countRemedy(counts[i]))
      throw invalidInput((say) => `trials[${say.index(i)}] is ${counts[i]}; ${countRemedy(counts[i])}.`);
    if (Number.isNaN(y)) return y;
    const remedy = family.remedy(y, counts[i]);
    if (remedy)
      throw new PathSumError(
        'INVALID_INPUT',
        (say) =>
          `response[${say.index(i)}] is ${show(y)}; ${name ? `for the ${name} family, ` : ''}${remedy}.`,
        { indices: [i] },
      );
    return y;
  });
  const observed = identityOrder(length).filter((i) => !Number.isNaN(values[i]) && counts[i] > 0);
  if (observed.length === 0) throw invalidInput('No row has a response; pass at least one.');
  return { present: observed, trials: counts };
}

export function withDesign(rows: Omit<Data, 'design' | 'gram'>, design: SparseMatrix, family: Family): Data {
  const turned = design.transpose();
  const unweighted = product(turned, design);
  const gram = (weights: Float64Array) =>
    family.isQuadratic
      ? unweighted.scale(weights[0])
      : weightedGram(design, turned, weights, unweighted.pattern);
  return { ...rows, design, gram };
}

/** Places the coordinates of the search: those of the effects, then the family's if it is learnt, then the angles. */
function placeCoordinates(priors: readonly PlacedPrior[], coding: Coding, familyCount: number) {
  let end = 0;
  const starts = [0, ...priors.map(({ parameters }) => (end += parameters?.length ?? 1))];
  const [axes, angles] = [new Map<string, Axes>(), [] as number[]];
  end += familyCount;
  priors.forEach(({ name, axis, first }, e) => {
    if (axis !== 0 || coding.groups.get(name)!.slopes.length === 0) return;
    const own = new Axes(coding.groups.get(name)!, { variable: first, precision: starts[e], angle: end });
    axes.set(name, own);
    angles.push(...own.planes.map(() => end++));
  });
  return { starts, axes, angles };
}

export function checkLatentProblem(options: LatentOptions): LatentProblem {
  const familyName = checkChoice(
    options.family ?? 'gaussian',
    Object.keys(FAMILIES) as (keyof typeof FAMILIES)[],
    'family',
  );
  for (const [option, owner] of [
    ['trials', 'binomial'],
    ['noiseVariance', 'gaussian'],
  ] as const)
    if (options[option] !== undefined && familyName !== owner)
      throw invalidInput(`Only the ${owner} family takes ${option}; leave it out, or pass that family.`);
  const family = FAMILIES[familyName];
  const noiseVariance =
    options.noiseVariance === undefined ? undefined : checkPositive(options.noiseVariance, 'noiseVariance');
  const allResponses = numbersOf(options.response, 'response');
  const coding = new Coding(options, allResponses);
  const { offset, isIncomplete } = coding.rows;
  const { present, trials } = checkResponse(options, allResponses, isIncomplete, family);

  const execution = checkExecution({ ...options, onProgress: undefined });
  const effects = namedEntries(options.effects, 'effects').flatMap(([name, effect]) =>
    isGrouped(effect)
      ? priorsOfGroups(name, coding.groups.get(name)!, execution)
      : [priorOf(name, effect, execution)],
  );
  const names = { fixed: [...coding.rows.fixed.keys()], effects };
  const fixedCount = names.fixed.length;
  if (fixedCount + effects.length === 0)
    throw invalidInput('The model has no parts; pass fixed columns or effects.');
  const allBlocks = designBlocks(coding.rows, options.effects, names);
  const observed = inOrderOfLargest(present, allBlocks);
  const blocks = allBlocks.map((block) => pick(block, observed));
  const centring = centringOf(blocks.slice(0, fixedCount));
  const rows = {
    response: gather(allResponses, observed),
    trials: gather(trials, observed),
    offset: gather(offset, observed),
  };

  const size = blocks.reduce((sum, { columns }) => sum + columns, 0);
  const held = identifyingRows(blocks, names.fixed, effects);
  let end = fixedCount;
  const priors = effects.map((prior, e) => {
    const first = (end += prior.size) - prior.size;
    const freedom = prior.size - independentRows(held[e]).rows;
    return {
      ...prior,
      first,
      freedom,
      design: blocks[fixedCount + e],
      picker: shiftColumns(SparseMatrix.identity(prior.size), first, size),
    };
  });
  const freeCount = priors.reduce((count, { freedom, rank }) => count + freedom - rank, fixedCount);
  if (family.isQuadratic && !noiseVariance && observed.length <= freeCount)
    throw invalidInput(
      `The ${observed.length} responses leave nothing to learn a variance from, beside ${freeCount} free coefficients; pass more rows or fewer columns.`,
    );

  const nullVectors = stack(
    shiftColumns(SparseMatrix.identity(fixedCount), 0, size),
    ...priors.map(({ spec, first }) => shiftColumns(spec.nullSpace.vectors, first, size)),
  );
  const hard = stack(
    zeroMatrix(0, size),
    ...priors.map(({ first }, e) => shiftColumns(held[e], first, size)),
  );
  const frame = constrained(
    { ...specificationOf([], nullVectors, zeroMatrix(size)), execution },
    hard,
    new Float64Array(hard.rows),
  );
  const dataOn = (design: SparseMatrix) =>
    withDesign(
      { ...rows, frame: { ...frame, nullSpace: unseenBy(design, frame.nullSpace) } },
      design,
      family,
    );
  const data = dataOn(sideBySide(centredBlocks(blocks, centring)));
  return {
    family,
    names,
    priors,
    data,
    coding,
    ...placeCoordinates(
      priors,
      coding,
      Number(family.parameter !== undefined && noiseVariance === undefined),
    ),
    original: () => dataOn(sideBySide(blocks)),
    centring,
    designOfAll: sideBySide(centredBlocks(allBlocks, centring)),
    freeCount,
    noiseVariance,
  };
}
