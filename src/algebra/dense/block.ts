import { AbstractMatrix } from 'ml-matrix';
import { allocate } from '../kernels/heaps.js';
import { REAL } from '../kernels/numbers.js';

/**
 * The one dense storage of real, complex, double-double and modular numbers. It lies row after row from `offset` on:
 * the first part of every number, and then the second if the format has one. `get` and `set` see the first part.
 */
export class Packed extends AbstractMatrix {
  constructor(
    readonly format: number,
    override readonly rows: number,
    override readonly columns: number,
    readonly data: Float64Array,
    readonly offset: number,
  ) {
    super();
  }

  /** The distance between the two parts of a number. */
  get area(): number {
    return this.rows * this.columns;
  }

  get parts(): number {
    return partsOf(this.format);
  }

  override get(row: number, column: number): number {
    return this.data[this.offset + row * this.columns + column];
  }

  override set(row: number, column: number, value: number): this {
    this.data[this.offset + row * this.columns + column] = value;
    return this;
  }

  /** One part, which shares its memory. */
  part(k: number): Block {
    const first = this.offset + k * this.area;
    return new Block(this.rows, this.columns, this.data.subarray(first, first + this.area));
  }
}

/** A real block that fills its array, so that `data` may be read as a whole. */
export class Block extends Packed {
  declare readonly offset: 0;

  constructor(rows: number, columns: number, data: Float64Array = allocate(rows * columns)) {
    super(REAL, rows, columns, data, 0);
  }
}

/** How many doubles a number of this format has. */
export function partsOf(format: number): number {
  return format > REAL ? 2 : 1;
}

export function buildBlock(rows: number, columns: number, entry: (i: number, j: number) => number): Block {
  const block = new Block(rows, columns);
  for (let i = 0, at = 0; i < rows; i++) for (let j = 0; j < columns; j++) block.data[at++] = entry(i, j);
  return block;
}

export function identityBlock(size: number): Block {
  return buildBlock(size, size, (i, j) => (i === j ? 1 : 0));
}
