import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { checkChoice, checkCount, checkOptions } from '../arguments.js';
import { addScaled } from '../dense/vector.js';
import { invalidInput, show } from '../errors.js';
import { decompose } from '../walks/dominance.js';
import { pinned } from './engine.js';
import type { Inference } from './inference.js';

/**
 * The options of {@link Gmrf.sample}.
 * @category Models
 */
export interface SampleOptions {
  /** A whole number. The same seed gives the same samples. */
  seed: number;
  /** The number of samples; 1 by default. */
  count?: number;
  /** Through the factor (the default), or through the conjugate process, which needs a walk-summable model. */
  method?: 'cholesky' | 'conjugate';
}

/** Standard normal numbers, two at a time by Marsaglia's polar method. */
function normals(seed: number): () => number {
  const generator = xoroshiro128plus((seed ^ Math.imul(Math.floor(seed / 2 ** 32), 0x9e3779b1)) | 0);
  // Nearby seeds begin alike, until a jump has mixed the state.
  generator.jump();
  let spare: number | undefined;
  return () => {
    const held = spare;
    spare = undefined;
    while (held === undefined) {
      const x = 2 * uniformFloat64(generator) - 1;
      const y = 2 * uniformFloat64(generator) - 1;
      const squared = x * x + y * y;
      if (squared >= 1 || squared === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(squared)) / squared);
      spare = y * factor;
      return x * factor;
    }
    return held;
  };
}

/**
 * Johnson, "A Simulation Technique for GMRFs": one normal a variable and one an edge give an h of covariance J,
 * and then J⁻¹h has covariance J⁻¹.
 */
function conjugateSampler(inference: Inference, normal: () => number): () => Float64Array {
  const { inverse } = inference.moments();
  const terms = decompose(pinned(inference.field.precision, inverse.pins), -1e-14);
  if (!terms)
    throw invalidInput(
      "The conjugate process needs a walk-summable model, and the spectral radius of this one's |R| is not below 1; use method: 'cholesky'.",
    );
  return () => {
    const h = terms.nodes.map((rest) => Math.sqrt(rest) * normal());
    for (const { s, t, matrix } of terms.edges) {
      const noise = normal();
      h[s] += Math.sqrt(matrix[0][0]) * noise;
      h[t] += Math.sign(matrix[0][1]) * Math.sqrt(matrix[1][1]) * noise;
    }
    return inverse.solve(h);
  };
}

export function checkSampleOptions(options: SampleOptions): Required<SampleOptions> {
  const { seed, count = 1, method = 'cholesky' } = checkOptions(options, ['seed', 'count', 'method']);
  if (!Number.isSafeInteger(seed)) throw invalidInput(`seed is ${show(seed)}; pass a whole number.`);
  return {
    seed,
    count: checkCount(count, 'count'),
    method: checkChoice(method, ['cholesky', 'conjugate'], 'method'),
  };
}

export function sampler(inference: Inference, { seed, method }: Required<SampleOptions>): () => Float64Array {
  const moments = inference.moments();
  const normal = normals(seed);
  const draw =
    method === 'conjugate'
      ? conjugateSampler(inference, normal)
      : () => moments.inverse.colour(new Float64Array(inference.size).map(normal));
  return () => addScaled(moments.correct(draw()), 1, inference.mean());
}
