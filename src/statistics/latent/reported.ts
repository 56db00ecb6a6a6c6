// The parameters that a fit reports, as functions of the coordinates of the search.
import { scale, unitVector } from '../../algebra/index.js';
import type { Axes } from './correlated.js';
import { boundedParameter, type Parameter } from './parameters.js';
import type { LatentProblem } from './problem.js';

export interface Reported {
  /** The effect that it belongs to; undefined for the family's. */
  readonly effect?: string;
  readonly name: string;
  readonly value: number;
  /** Its gradient in the coordinates. */
  readonly gradient: Float64Array;
  readonly isOnBoundary: boolean;
}

export const labelOf = ({ effect, name }: Pick<Reported, 'effect' | 'name'>) =>
  effect === undefined ? name : `${effect}.${name}`;

/** What each coordinate but the angles stands for. */
function parametersOf({
  priors,
  family,
  noiseVariance,
}: LatentProblem): { effect?: string; parameter: Parameter }[] {
  return [
    ...priors.flatMap(({ name, parameters = [boundedParameter('precision', 1)] }) =>
      parameters.map((parameter) => ({ effect: name, parameter })),
    ),
    ...(family.parameter && noiseVariance === undefined
      ? [{ parameter: boundedParameter(family.parameter, 1) }]
      : []),
  ];
}

export function coordinateLabels(problem: LatentProblem): string[] {
  return [
    ...parametersOf(problem).map(({ effect, parameter: { name } }) => labelOf({ effect, name })),
    ...[...problem.axes].flatMap(([effect, { planes }]) =>
      planes.map(() => labelOf({ effect, name: 'correlation' })),
    ),
  ];
}

/** Central differences of this step give a standard error eight digits. */
const STEP = 1e-4;

/** The standard deviations and the correlations of an effect with slopes. */
function covarianceParameters(
  effect: string,
  axes: Axes,
  coordinates: Float64Array,
  held: readonly number[],
): Reported[] {
  const names = ['intercept', ...axes.coding.slopes.map(({ name }) => name)];
  const heldCount = names.filter((_, axis) => held.includes(axes.first.precision + axis)).length;
  function reported(name: string, read: (covariance: number[][]) => number, isOnBoundary: boolean): Reported {
    const moved = (k: number, step: number) =>
      read(axes.covariance(coordinates.with(k, coordinates[k] + step)));
    const gradient = coordinates.map((_, k) =>
      isOnBoundary ? 0 : (moved(k, STEP) - moved(k, -STEP)) / (2 * STEP),
    );
    return { effect, name, value: moved(0, 0), gradient, isOnBoundary };
  }
  return [
    ...names.map((name, a) => reported(`sd(${name})`, (c) => Math.sqrt(c[a][a]), heldCount === names.length)),
    ...axes.planes.map(([a, b]) =>
      reported(
        `correlation(${names[a]}, ${names[b]})`,
        (c) => c[a][b] / Math.sqrt(c[a][a]) / Math.sqrt(c[b][b]),
        heldCount > 0,
      ),
    ),
  ];
}

export function reportedParameters(
  problem: LatentProblem,
  coordinates: Float64Array,
  held: readonly number[],
): Reported[] {
  return parametersOf(problem).flatMap(({ effect, parameter }, k) => {
    const axes = problem.axes.get(effect!);
    if (axes) return k === axes.first.precision ? covarianceParameters(effect!, axes, coordinates, held) : [];
    const gradient = scale(unitVector(coordinates.length, k), parameter.slopeAt(coordinates[k]));
    return {
      effect,
      name: parameter.name,
      value: parameter.valueAt(coordinates[k]),
      gradient,
      isOnBoundary: held.includes(k),
    };
  });
}
