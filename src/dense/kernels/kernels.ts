/**
 * The three loops that all dense arithmetic comes down to, over one heap of doubles. Entry (i, j) of an operand
 * `a` lies at `a + i·aRow + j·aColumn`; the operand that is written has adjacent columns. The arguments are plain
 * numbers because they cross into WebAssembly: call them through `view.ts`.
 */
// prettier-ignore
export interface Kernels {
  readonly heap: Float64Array;
  /** The first offset that callers may use. */
  readonly start: number;
  /** C += alpha·A·B. With `upper`, what C then holds below its diagonal is unspecified. */
  readonly multiply: (
    rows: number, columns: number, terms: number, alpha: number, upper: number,
    c: number, cRow: number,
    a: number, aRow: number, aColumn: number,
    b: number, bRow: number, bColumn: number,
  ) => void;
  /** B ← T⁻¹B for a small lower triangular T. With `unit`, T's diagonal is taken to be 1. */
  readonly substitute: (
    size: number, columns: number, unit: number,
    t: number, tRow: number, tColumn: number,
    b: number, bRow: number,
  ) => void;
  /** C ← A. */
  readonly copy: (
    rows: number, columns: number,
    c: number, cRow: number,
    a: number, aRow: number, aColumn: number,
  ) => void;
}
