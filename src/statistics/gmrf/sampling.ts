import { batchWidth, Block, forEachEntry, pack, realVector, squaresOf } from '../../algebra/index.js';
import { checkChoice, checkCount, checkOptions } from '../../core/arguments.js';
import { FailedPivot, invalidInput, show, unlessRefused } from '../../core/errors.js';
import { conjugateGradientEngine, eliminationEngine, type Engine } from './engines.js';
import { PrecisionEscalation } from './escalation.js';
import { type GroundedInverse, groundedMatrix } from './grounded-inverse.js';
import type { MarginalView } from './marginal-view.js';
import { meanOf, USABLE_FOR_MEANS } from './mean.js';
import { normals } from './normals.js';

/**
 * The options of {@link Gmrf.sample}.
 * @category Models
 */
export interface SampleOptions {
  /** A whole number. Within one version of the library, the same seed gives the same samples. */
  seed: number;
  /** The number of samples; 1 by default. */
  count?: number;
  /** Through the factor (the default), or through the conjugate process, which needs a walk-summable model. */
  method?: 'cholesky' | 'conjugate';
  /** How the conjugate process solves: by the factor (the default), or with memory in proportion to J. */
  solver?: 'cholesky' | 'conjugate-gradient';
}

export function checkSampleOptions(options: SampleOptions): Required<SampleOptions> {
  const {
    seed,
    count = 1,
    method = 'cholesky',
    solver = 'cholesky',
  } = checkOptions(options, ['seed', 'count', 'method', 'solver']);
  if (!Number.isSafeInteger(seed)) throw invalidInput(`seed is ${show(seed)}; pass a whole number.`);
  checkChoice(method, ['cholesky', 'conjugate'], 'method');
  if (
    checkChoice(solver, ['cholesky', 'conjugate-gradient'], 'solver') !== 'cholesky' &&
    method !== 'conjugate'
  )
    throw invalidInput("Only the conjugate process can do without a factor; pass method: 'conjugate' too.");
  return { seed, count: checkCount(count, 'count'), method, solver };
}

/**
 * Johnson, "A Simulation Technique for GMRFs": one normal a variable and one an edge give an h of covariance J,
 * and then J⁻¹h has covariance J⁻¹.
 */
function conjugateProcess(
  { spec, grounded }: GroundedInverse,
  engine: Engine,
  normal: () => number,
): () => Float64Array {
  const matrix = groundedMatrix(spec.precision, grounded);
  const terms = squaresOf(matrix, (comparison, b) => {
    const inverse = engine(comparison.storage);
    return inverse instanceof FailedPivot
      ? undefined
      : unlessRefused('NOT_POSITIVE_DEFINITE', () => inverse.factor.solve([realVector(b)])[0].parts![0]);
  });
  if (!terms)
    throw invalidInput(
      "The conjugate process needs a walk-summable model, and the spectral radius of this one's |R| is not below 1; use method: 'cholesky'.",
    );
  return () => {
    const h = terms.nodes.map((rest) => Math.sqrt(rest) * normal());
    forEachEntry(matrix, (s, t, value) => {
      if (s >= t || value === 0) return;
      const [noise, ratio] = [
        Math.sqrt(Math.abs(value)) * normal(),
        Math.sqrt(terms.scales[t] / terms.scales[s]),
      ];
      h[s] += noise * ratio;
      h[t] += (Math.sign(value) * noise) / ratio;
    });
    return h;
  };
}

export function drawSamples(
  view: MarginalView,
  { seed, count, method, solver }: Required<SampleOptions>,
): Float64Array[] {
  const { moments } = view;
  const engine = solver === 'cholesky' ? eliminationEngine(moments.spec.analyses) : conjugateGradientEngine;
  const choose = (escalation: PrecisionEscalation) =>
    [
      escalation.runUnaltered((found) => ({
        value: found,
        error: found.groundedInverse.errorAfter(found.amplification),
      })).value,
      escalation.run(meanOf, USABLE_FOR_MEANS).value.hi,
    ] as const;
  const [covariance, mean] =
    solver === 'cholesky'
      ? moments.byElimination(choose)
      : choose(new PrecisionEscalation(moments.spec, engine));
  const { groundedInverse, rows, size } = covariance;
  const normal = normals(seed);
  const draw =
    method === 'conjugate'
      ? conjugateProcess(groundedInverse, engine, normal)
      : () => new Float64Array(size).map(normal);

  const samples: Float64Array[] = [];
  while (samples.length < count) {
    const width = Math.min(batchWidth(size), count - samples.length);
    const [white, errors] = [new Block(size, width), new Block(rows.noise.length, width)];
    for (let k = 0; k < width; k++) {
      draw().forEach((value, i) => (white.data[i * width + k] = value));
      rows.noise.forEach((variance, i) => errors.set(i, k, variance && Math.sqrt(variance) * normal()));
    }
    for (const variable of groundedInverse.grounded)
      white.data.fill(0, variable * width, (variable + 1) * width);
    const free =
      method === 'conjugate'
        ? groundedInverse.solve(pack(groundedInverse.format, white))
        : groundedInverse.factor.correlate!(white);
    const x = covariance.correct(free, undefined, pack(groundedInverse.format, errors));
    // What rounding has left of a hard row goes in a second pass.
    if (!rows.noise.some(Boolean)) covariance.correct(x);
    for (let k = 0; k < width; k++) samples.push(view.lower(mean.map((value, i) => value + x.get(i, k))));
  }
  return samples;
}
