// The entry point pathsum/io.
export { PathSumError, type PathSumErrorCode } from '../core/errors.js';
export {
  formatMatrixMarket,
  parseComplexMatrixMarket,
  parseMatrixMarket,
  parseRationalMatrixMarket,
} from './matrix-market.js';
export { parseColumns, type Column } from './columns.js';
export { parseGraph } from './graph-file.js';
export { parseTable, type Table, type TableOptions } from './table.js';
export { parseCsvMatrix, type LabelledMatrix } from './csv-matrix.js';
export type { TextOrBytes } from './text.js';
