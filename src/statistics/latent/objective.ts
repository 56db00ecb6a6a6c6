// Laplace's approximation to the restricted likelihood, which for Gaussian data is exact:
//
//     F = log p(y | x̂) − ½·x̂ᵀQx̂ + ½·log det⁺ Q − ½·log det H + (p/2)·log 2π
//
// With Σ = H⁻¹, a parameter of Q moves the mode by −Σ·∂Q·x̂, and W with it. With v = Σ·Aᵀ·(var η ∘ ∂W/∂η):
//
//     ∂F = ½·tr((Q⁺ − Σ)·∂Q) − ½·(x̂ − v)ᵀ·∂Q·x̂
//
// So the whole gradient takes one selected inverse and one solve.
import {
  add,
  asDoubleDoubles,
  dot,
  type DoubleDoubles,
  maxNorm,
  multiply,
  product,
  scaleEach,
  type SparseMatrix,
  sumOf,
} from '../../algebra/index.js';
import { PathSumError } from '../../core/errors.js';
import {
  addAccurately,
  addAccurateTransposed,
  copyDoubleDoubles,
  doubleDoubleZeros,
} from '../arithmetic/double-double.js';
import { shiftColumns, stack, zeroMatrix } from '../arithmetic/sparse.js';
import { energyOf, type Term } from '../gmrf/terms.js';
import { changeOfBasis, RADIANS } from './correlated.js';
import { isIndependent, type PriorAt } from './effects.js';
import { findMode, type JointPrior, type Mode } from './mode.js';
import { type Data, type LatentProblem, withDesign } from './problem.js';
import type { Derivatives, Point } from './search.js';

/** Σ a[i, j]·b[i, j] over some rows of `a`, where b's pattern holds a's; and the size of the terms. */
function trace(a: SparseMatrix, b: SparseMatrix, first: number, count: number): [sum: number, size: number] {
  let [sum, size] = [0, 0];
  for (let i = first; i < first + count; i++) {
    for (let at = a.pattern.start[i], other = b.pattern.start[i]; at < a.pattern.start[i + 1]; at++) {
      while (b.pattern.neighbors[other] < a.pattern.neighbors[at]) other++;
      sum += a.values[at] * b.values[other];
      size += Math.abs(a.values[at] * b.values[other]);
    }
  }
  return [sum, size];
}

/**
 * Fisher's information on the logarithm of the precision q of independent variables: ½·Σᵢ (1 − qᵢ·Σᵢᵢ)². The squares
 * of the entries of Σ off its diagonal are left out, which are small for groups that are not nested.
 */
function informationOf(precisions: Float64Array, variances: Float64Array): number {
  return sumOf(precisions.map((q, i) => (1 - q * variances[i]) ** 2)) / 2;
}

function blockDiagonal(
  { names, priors, data }: LatentProblem,
  blockOf: (e: number) => SparseMatrix | undefined,
): SparseMatrix {
  const size = data.design.columns;
  return stack(
    zeroMatrix(names.fixed.length, size),
    ...priors.map((prior, e) => shiftColumns(blockOf(e) ?? zeroMatrix(prior.size), prior.first, size)),
  );
}

/**
 * A trial point whose log-likelihood is this much below the last one will be rejected, so its gradient is not
 * computed.
 */
const HOPELESS = 1;

/** The model at one value of its parameters. */
export class LatentPoint implements Point {
  readonly value: number;
  readonly mode: Mode;
  readonly prior: JointPrior;
  readonly familyParameter: number;
  /** Takes the variables along the principal axes to those of the problem's design, if an effect has slopes. */
  readonly rotation?: SparseMatrix;
  readonly #data: Data;
  readonly #parts: PriorAt[];
  #derivatives?: Derivatives;

  constructor(
    private readonly problem: LatentProblem,
    readonly coordinates: Float64Array,
    near?: LatentPoint,
  ) {
    const { priors, family, noiseVariance, starts, axes } = problem;
    let { data } = problem;
    if (axes.size > 0) {
      this.rotation = changeOfBasis(data.design.columns, [...axes.values()], (own) =>
        own.rotation(coordinates),
      );
      data = withDesign(data, product(data.design, this.rotation), family);
    }
    this.#data = data;
    const parts = (this.#parts = priors.map((prior, e) =>
      prior.at(coordinates.subarray(starts[e], starts[e + 1])),
    ));
    const terms = priors.flatMap(({ first, picker }, e) =>
      parts[e].terms.map((term) => ({
        ...term,
        rows: term.rows ? shiftColumns(term.rows, first, picker.columns) : picker,
      })),
    );
    this.prior = { terms, precision: blockDiagonal(problem, (e) => parts[e].precision) };
    this.familyParameter = noiseVariance ?? Math.exp(coordinates[starts[priors.length]]);
    this.mode = findMode(data, family, this.familyParameter, this.prior, near?.mode.x);
    this.value = this.mode.divergence
      ? NaN
      : parts.reduce((sum, part) => sum + part.logPeak(), this.mode.height - this.mode.posterior.logPeak());
  }

  /**
   * The model at trial coordinates, with the search for its mode started from this one. Undefined at a value that a
   * prior refuses, or that is too extreme to compute with.
   */
  trialAt(coordinates: Float64Array): LatentPoint | undefined {
    try {
      const point = new LatentPoint(this.problem, coordinates, this);
      return Number.isFinite(point.value) &&
        (point.value < this.value - HOPELESS || Number.isFinite(maxNorm(point.derivatives().gradient)))
        ? point
        : undefined;
    } catch (error) {
      if (error instanceof PathSumError) return undefined;
      throw error;
    }
  }

  derivatives(): Derivatives {
    return (this.#derivatives ??= this.#differentiate());
  }

  #differentiate(): Derivatives {
    const { problem, mode } = this;
    const [{ priors, family, names }, data] = [problem, this.#data];
    const { posterior, likelihood, gram } = mode;
    const slopes = this.#parts.map((part) => part.slopes());
    const changes = slopes.map((list, e) =>
      list.map((slope) =>
        typeof slope === 'number'
          ? undefined
          : blockDiagonal(problem, (k) => (k === e ? slope.change : undefined)),
      ),
    );
    const pattern = changes
      .flat()
      .reduce<SparseMatrix>((sum, change) => (change ? add(sum, change, 0) : sum), posterior.spec.precision);
    const sigma = posterior.compute((covariance) => covariance.entriesOn(pattern, Infinity));
    if (!sigma)
      throw new PathSumError(
        'LIMIT_EXCEEDED',
        'The selected inverse of this model does not fit in memory; use smaller effects.',
      );

    const variances = family.isQuadratic
      ? undefined
      : posterior.compute((covariance) => covariance.variancesOf(data.design, pattern));
    const modeShift = variances
      ? posterior.times(
          addAccurateTransposed(
            doubleDoubleZeros(posterior.size),
            data.design,
            asDoubleDoubles(scaleEach(variances.slice(), likelihood.weightDerivative)),
          ),
        )
      : doubleDoubleZeros(posterior.size);
    const shiftedMode = addAccurately(copyDoubleDoubles(mode.x), -1, modeShift);

    const [gradient, curvatures]: number[][] = [[], []];
    // tr(Σ·AᵀWA), the effective number of parameters.
    let used = names.fixed.length;
    let diagonal: Float64Array | undefined;
    priors.forEach((prior, e) => {
      const { first, size, freedom, rank } = prior;
      const own = ({ hi, lo }: DoubleDoubles) => ({
        hi: hi.subarray(first, first + size),
        lo: lo.subarray(first, first + size),
      });
      const halfForm = (terms: readonly Term[]) => energyOf(terms, own(mode.x), own(shiftedMode)).hi[0];
      // On an effect's rows, the traces of Σ·Q and Σ·AᵀWA add up to its degrees of freedom. The one whose terms are
      // smaller is used, since it has less cancellation.
      const [byData, byPrior] = [gram, this.prior.precision].map((matrix) =>
        trace(matrix, sigma, first, size),
      );
      const effective = byData[1] < byPrior[1] ? byData[0] : freedom - byPrior[0];
      const penalized = effective - (freedom - rank);
      used += effective;
      slopes[e].forEach((slope, k) => {
        if (typeof slope === 'number')
          gradient.push(slope * (penalized / 2 - halfForm(this.#parts[e].terms)));
        else
          gradient.push(
            slope.logPeakSlope() - trace(changes[e][k]!, sigma, first, size)[0] / 2 - halfForm(slope.terms),
          );
        // In general the information lies between penalized²/(2·rank) and penalized/2.
        curvatures.push(
          isIndependent(prior)
            ? informationOf(
                this.#parts[e].precision.values,
                (diagonal ??= sigma.diagonal()).subarray(first, first + size),
              )
            : (typeof slope === 'number' ? slope * slope : 1) * (penalized / 4) * (1 + penalized / rank),
        );
      });
    });
    if (gradient.length + problem.angles.length < this.coordinates.length) {
      const magnitude = variances
        ? dot(variances, likelihood.weightSlope) +
          dot(multiply(data.design, modeShift.hi), likelihood.scoreSlope)
        : -used;
      gradient.push(likelihood.logSlope - magnitude / 2);
      curvatures.push((data.response.length - used) / (variances ? 8 : 2));
    }
    for (const axes of problem.axes.values()) {
      gradient.push(...axes.gradient(this.coordinates, sigma, mode.x.hi, shiftedMode.hi));
      curvatures.push(...axes.planes.map(() => 2 * RADIANS ** 2 * curvatures[axes.first.precision]));
    }
    return { gradient: Float64Array.from(gradient), curvatures: Float64Array.from(curvatures) };
  }
}
