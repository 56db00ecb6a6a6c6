// log Γ(x) = (x − ½)·log x − x + ½·log 2π + s(x). A likelihood written with s has no large terms to cancel (Loader,
// "Fast and Accurate Computation of Binomial Probabilities").

import { LOG_2PI } from '../../gmrf/moments.js';

/** From here on, five terms of the series give all digits. */
const SERIES_FROM = 15;

/** s(x) */
export function stirlingRest(x: number): number {
  let sum = 0;
  for (; x < SERIES_FROM; x++) sum += (x + 0.5) * Math.log1p(1 / x) - 1;
  const u = 1 / (x * x);
  return sum + (1 / 12 - u * (1 / 360 - u * (1 / 1260 - u * (1 / 1680 - u / 1188)))) / x;
}

/** s′(x) */
export function stirlingSlope(x: number): number {
  let sum = 0;
  for (; x < SERIES_FROM; x++) sum += Math.log1p(1 / x) - (x + 0.5) / (x * (x + 1));
  const u = 1 / (x * x);
  return sum - u * (1 / 12 - u * (1 / 120 - u * (1 / 252 - u * (1 / 240 - u / 132))));
}

const smallRests: number[] = [0];

/** log y! − (y·log y − y), for a whole y. */
export function factorialRest(y: number): number {
  const rest = smallRests[y] ?? (LOG_2PI + Math.log(y)) / 2 + stirlingRest(y);
  if (y < SERIES_FROM) smallRests[y] = rest;
  return rest;
}
