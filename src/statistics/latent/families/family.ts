/** log p(y | η) of one row, with all its constants, and its derivatives. */
export interface Local {
  readonly log: number;
  /** In η. */
  readonly score: number;
  /** W, the negative second derivative. */
  readonly weight: number;
  /** ∂W/∂η */
  readonly weightDerivative: number;
  /** The derivatives of the first three in the logarithm of the family's own parameter. */
  readonly logSlope?: number;
  readonly scoreSlope?: number;
  readonly weightSlope?: number;
}

/** How a response depends on its predictor η. */
export interface Family {
  /** The name of its own parameter, if it has one. */
  readonly parameter?: 'noiseVariance' | 'size';
  /** Whether the log is quadratic in η, so that one Newton step is exact. */
  readonly isQuadratic?: boolean;
  /** What to pass instead, if this is no possible response. */
  remedy(y: number, trials: number): string | undefined;
  /** A predictor that about fits. */
  guess(y: number, trials: number): number;
  /** At a value of its parameter. The predictor is eta + rest. */
  given(parameter: number): (y: number, trials: number, eta: number, rest: number) => Local;
}

export function countRemedy(y: number): string | undefined {
  return Number.isSafeInteger(y) && y >= 0 ? undefined : 'pass a whole number of at least 0';
}
