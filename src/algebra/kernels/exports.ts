// What the rest of the library may call. The arguments are plain numbers, because they cross into WebAssembly.
export { divideDefinite, eliminate } from './definite.js';
export { backwardBatch, factorizeBatch, forwardBatch, invertBatch, passRoot } from './fronts.js';
export { eliminateBatch } from './lu-fronts.js';
export { enter } from './primitives.js';
export { addProduct, setFormat } from './numbers.js';
export { runPart } from './parts.js';
export { divide, factorFront } from './pivoting.js';
export { setHasBlas, setIsInPart, setThreads } from './jobs.js';
export { mirror, multiply } from './product.js';
export { beginOrdering, beginStage, orderColumns } from './minimum-degree.js';
export { buildQuotientGraph } from './quotient-graph.js';
export { divideOnLeft, divideOnRight } from './triangles.js';
export { invertLuFront, pickBorder } from './lu-inversion.js';
export { beginSolve, substituteFronts } from './lu-solves.js';
