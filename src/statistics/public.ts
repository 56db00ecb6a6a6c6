// The entry point pathsum/statistics.
export { PathSumError, type PathSumErrorCode } from '../core/errors.js';
export { Gmrf, type EstimatedError, type MarginalOptions } from './gmrf/gmrf.js';
export type { GmrfOptions } from './gmrf/specification.js';
export type { Marginals } from './gmrf/marginals.js';
export type { Observation } from './gmrf/observation.js';
export type { SampleOptions } from './gmrf/sampling.js';
export type { PriorOptions } from './priors/prior.js';
export { autoregressive } from './priors/autoregressive.js';
export { besag } from './priors/besag.js';
export { thinMembrane, thinPlate } from './priors/grids.js';
export { independent } from './priors/independent.js';
export { randomWalk } from './priors/random-walk.js';
export { seasonal } from './priors/seasonal.js';
export { separable } from './priors/separable.js';
export {
  beliefPropagation,
  conjugateGradient,
  embeddedTrees,
  embeddedTreesRate,
  embeddedTreesRateBounds,
  gaussJacobi,
} from './gmrf/estimators.js';
export { fitCovarianceSelection, type Fit, type FitOptions } from './selection/covariance-selection.js';
export { completeCovariance, type CompletionOptions } from './selection/completion.js';
export { iDivergence } from './selection/divergence.js';
export type { FitMethod } from './selection/algorithms.js';
export type { Edges } from './selection/problem.js';
export type { Completion, CycleOptions } from './selection/solve.js';
export { Mesh, type MeshOptions } from './mesh/mesh.js';
export type { Points } from './mesh/points.js';
export { matern } from './priors/matern.js';
export { fitLatentModel } from './latent/fit.js';
export type { Effect, EffectRows, GroupEffect, LatentOptions, LatentRows } from './latent/options.js';
export type { FittedCoefficient, FittedEffect, LatentFit } from './latent/fitted.js';
export { graphicalLasso, type LassoFit, type LassoOptions, type LassoStep } from './selection/lasso.js';
export {
  selectGraph,
  type GraphSelection,
  type SelectionStep,
  type SelectOptions,
} from './selection/stepwise.js';
export type { SampleInput } from './selection/sample.js';
