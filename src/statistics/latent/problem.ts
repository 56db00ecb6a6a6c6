import {
  gather,
  identityMatrix,
  identityOrder,
  pick,
  product,
  shiftColumns,
  type SparseMatrix,
  stack,
  weightedGram,
  zeroMatrix,
} from '../../algebra/index.js';
import { checkChoice, checkList, checkPositive } from '../../core/arguments.js';
import { invalidInput, PathSumError, show } from '../../core/errors.js';
import { checkExecution } from '../../core/execution.js';
import { independentRows, unseenBy } from '../gmrf/constraints/null-space.js';
import { constrained } from '../gmrf/evidence.js';
import { type Specification, specificationOf } from '../gmrf/specification.js';
import {
  centredBlocks,
  type Centring,
  centringOf,
  checkColumn,
  designBlocks,
  namedEntries,
  type Names,
  sideBySide,
} from './design.js';
import { type Prior, priorOf } from './effects.js';
import { binomial } from './families/binomial.js';
import { countRemedy, type Family } from './families/family.js';
import { gaussian } from './families/gaussian.js';
import { negativeBinomial } from './families/negative-binomial.js';
import { poisson } from './families/poisson.js';
import { identifyingRows } from './identification.js';
import type { LatentOptions } from './options.js';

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
  /** What the search runs on. Its fixed columns may be centred. */
  readonly data: Data;
  /** With the caller's own columns. */
  original(): Data;
  readonly centring?: Centring;
  /** The same A and the offset, for all rows. */
  readonly all: { readonly design: SparseMatrix; readonly offset: Float64Array };
  /** The null directions that the data settle. */
  readonly freeCount: number;
  readonly noiseVariance?: number;
}

function checkResponse({ response, trials = 1, family: name }: LatentOptions, family: Family) {
  const { length } = checkList(response, 'response');
  const counts = checkColumn(trials, length, 'trials');
  const values = new Float64Array(length).map((_, i) => {
    const y = response[i];
    if (countRemedy(counts[i]))
      throw invalidInput((say) => `trials[${say.index(i)}] is ${counts[i]}; ${countRemedy(counts[i])}.`);
    if (Number.isNaN(y)) return y;
    const remedy = Number.isFinite(y)
      ? family.remedy(y, counts[i])
      : 'pass a finite number, or NaN if it is missing';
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
  return { length, observed, response: gather(values, observed), trials: gather(counts, observed) };
}

function withDesign(
  rows: Pick<Data, 'response' | 'trials' | 'offset'>,
  blocks: SparseMatrix[],
  family: Family,
  frame: Specification,
): Data {
  const design = sideBySide(blocks);
  const turned = design.transpose();
  const unweighted = product(turned, design);
  const gram = (weights: Float64Array) =>
    family.isQuadratic
      ? unweighted.scale(weights[0])
      : weightedGram(design, turned, weights, unweighted.pattern);
  return { ...rows, design, gram, frame: { ...frame, nullSpace: unseenBy(design, frame.nullSpace) } };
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
  const { length, observed, response, trials } = checkResponse(options, family);
  const offset = checkColumn(options.offset ?? 0, length, 'offset');

  const execution = checkExecution({ ...options, onProgress: undefined });
  const effects = namedEntries(options.effects, 'effects').map(([name, effect]) =>
    priorOf(name, effect, execution),
  );
  const names = { fixed: namedEntries(options.fixed, 'fixed').map(([name]) => name), effects };
  const fixedCount = names.fixed.length;
  if (fixedCount + effects.length === 0)
    throw invalidInput('The model has no parts; pass fixed columns or effects.');
  const allBlocks = designBlocks(options, names, length);
  const blocks = allBlocks.map((block) => (observed.length < length ? pick(block, observed) : block));
  const centring = centringOf(blocks.slice(0, fixedCount));
  const rows = { response, trials, offset: gather(offset, observed) };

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
      picker: shiftColumns(identityMatrix(prior.size), first, size),
    };
  });
  const freeCount = priors.reduce((count, { freedom, rank }) => count + freedom - rank, fixedCount);
  if (family.isQuadratic && !noiseVariance && observed.length <= freeCount)
    throw invalidInput(
      `The ${observed.length} responses leave nothing to learn a variance from, beside ${freeCount} free coefficients; pass more rows or fewer columns.`,
    );

  const nullVectors = stack(
    shiftColumns(identityMatrix(fixedCount), 0, size),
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
  const data = withDesign(rows, centredBlocks(blocks, centring), family, frame);
  return {
    family,
    names,
    priors,
    data,
    original: () => withDesign(rows, blocks, family, frame),
    centring,
    all: {
      design: observed.length < length ? sideBySide(centredBlocks(allBlocks, centring)) : data.design,
      offset,
    },
    freeCount,
    noiseVariance,
  };
}
