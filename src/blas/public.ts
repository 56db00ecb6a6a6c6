/**
 * @module
 * @mergeModuleWith <project>
 */
// The entry point pathsum/blas. No other entry point imports it, so no bundle of the library sees koffi.
export { nativeBlas } from './native.js';
