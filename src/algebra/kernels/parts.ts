import { solvePart } from './definite.js';
import { factorizeBatch, invertBatch, passPart } from './fronts.js';
import {
  ADD_PRODUCT,
  ELIMINATE,
  FACTORIZE,
  MULTIPLY,
  PASS_DOWN,
  PASS_UP,
  setIsInPart,
  SOLVE,
} from './jobs.js';
import { eliminateBatch } from './lu-fronts.js';
import { addProductPart } from './numbers.js';
import { multiplyPart } from './product.js';
import type { i32 } from './types.js';

/** One part of a job that has been given to the threads. */
export function runPart(kind: i32, record: i32, part: i32, parts: i32): void {
  setIsInPart(true);
  if (kind === MULTIPLY) multiplyPart(record, part, parts);
  else if (kind === ADD_PRODUCT) addProductPart(record, part, parts);
  else if (kind === SOLVE) solvePart(record, part, parts);
  else if (kind === PASS_UP || kind === PASS_DOWN) passPart(kind, record, part, parts);
  else if (kind === FACTORIZE) factorizeBatch(record);
  else if (kind === ELIMINATE) eliminateBatch(record);
  else invertBatch(record);
  setIsInPart(false);
}
