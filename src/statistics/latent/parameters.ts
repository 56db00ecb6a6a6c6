import { checkFinite } from '../../algebra/index.js';
import { checkList } from '../../core/arguments.js';
import { invalidInput, show } from '../../core/errors.js';

/** A parameter, as the search sees it: a coordinate on the whole line. */
export interface Parameter {
  readonly name: string;
  readonly start: number;
  valueAt(coordinate: number): number;
  /** The derivative of `valueAt`. */
  slopeAt(coordinate: number): number;
}

export function boundedParameter(
  name: string,
  value: number,
  bounds: ArrayLike<number> = [0, Infinity],
): Parameter {
  const [lower, upper] = Array.from(checkList(bounds, `bounds.${name}`));
  if (!(checkFinite(value, `parameters.${name}`) > lower && value < upper))
    throw invalidInput(
      `parameters.${name} is ${value}; pass a start between ${show(lower)} and ${show(upper)}, or other bounds.`,
    );
  if (lower > -Infinity && upper < Infinity) {
    const share = (t: number) => 1 / (1 + Math.exp(-t));
    return {
      name,
      start: Math.log((value - lower) / (upper - value)),
      valueAt: (t) => lower + (upper - lower) * share(t),
      slopeAt: (t) => (upper - lower) * share(t) * share(-t),
    };
  }
  if (lower > -Infinity)
    return { name, start: Math.log(value - lower), valueAt: (t) => lower + Math.exp(t), slopeAt: Math.exp };
  if (upper < Infinity)
    return {
      name,
      start: -Math.log(upper - value),
      valueAt: (t) => upper - Math.exp(-t),
      slopeAt: (t) => Math.exp(-t),
    };
  const unit = Math.abs(value) || 1;
  return {
    name,
    start: Math.asinh(value / unit),
    valueAt: (t) => unit * Math.sinh(t),
    slopeAt: (t) => unit * Math.cosh(t),
  };
}
