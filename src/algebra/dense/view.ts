import type { Kernels } from '../kernels/kernels.js';

/** A matrix inside a workspace. Parts and transposes share its memory. */
export class View {
  constructor(
    readonly kernels: Kernels,
    readonly offset: number,
    readonly rows: number,
    readonly columns: number,
    readonly rowStride: number,
    readonly columnStride: number,
  ) {}

  /** Where entry (row, column) lies in the heap. */
  at(row: number, column: number): number {
    return this.offset + row * this.rowStride + column * this.columnStride;
  }

  part(row: number, column: number, rows: number, columns: number): View {
    return new View(this.kernels, this.at(row, column), rows, columns, this.rowStride, this.columnStride);
  }

  transposed(): View {
    return new View(this.kernels, this.offset, this.columns, this.rows, this.columnStride, this.rowStride);
  }
}

// A view that is written to must have adjacent columns.

/** C += alpha·A·B. With `'upper'`, what C then holds below its diagonal is unspecified. */
export function addProduct(c: View, alpha: number, a: View, b: View, part?: 'upper'): void {
  // prettier-ignore
  c.kernels.multiply(
    c.rows, c.columns, a.columns, alpha, part ? 0 : c.rows,
    c.offset, c.rowStride,
    a.offset, a.rowStride, a.columnStride,
    b.offset, b.rowStride, b.columnStride,
  );
}

/** C ← A. */
export function copy(c: View, a: View): View {
  c.kernels.copy(c.rows, c.columns, c.offset, c.rowStride, a.offset, a.rowStride, a.columnStride);
  return c;
}

/** Copies the upper triangle onto the lower. */
export function mirrorUpper(c: View): View {
  c.kernels.mirror(c.rows, c.offset, c.rowStride);
  return c;
}
