/**
 * @module
 * @mergeModuleWith <project>
 */
export * from './algebra/public.js';
export * from './statistics/public.js';
export * from './io/public.js';
