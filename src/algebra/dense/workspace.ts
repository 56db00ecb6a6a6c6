import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import type { Kernels } from '../kernels/kernels.js';
import { Block } from './block.js';
import { View } from './view.js';

/** Scratch memory that operands are copied into and results out of. */
export class Workspace {
  private next: number;

  constructor(readonly kernels: Kernels) {
    this.next = kernels.start;
  }

  /** A matrix with whatever the heap held before. */
  reserve(rows: number, columns: number): View {
    const view = new View(this.kernels, this.next, rows, columns, columns, 1);
    this.next += rows * columns;
    if (this.next > this.kernels.heap.length) throw new RangeError('The workspace was opened too small.');
    return view;
  }

  /** Runs `work`, and takes back the room that it reserved. */
  borrow<T>(work: () => T): T {
    const mark = this.next;
    const result = work();
    this.next = mark;
    return result;
  }

  zeros(rows: number, columns: number): View {
    const view = this.reserve(rows, columns);
    this.kernels.heap.fill(0, view.offset, this.next);
    return view;
  }

  load(block: Block): View {
    const view = this.reserve(block.rows, block.columns);
    this.kernels.heap.set(block.data, view.offset);
    return view;
  }

  /** Copies out a whole matrix of this workspace. */
  store({ offset, rows, columns }: View): Block {
    return new Block(rows, columns, this.kernels.heap.slice(offset, offset + rows * columns));
  }
}

/** Runs `work` with room for `capacity` doubles. */
export function withWorkspace<T>(capacity: number, work: (space: Workspace) => T, backend?: Backend): T {
  const kernels = heaps.acquire(capacity, backend);
  try {
    return work(new Workspace(kernels));
  } finally {
    heaps.release(kernels);
  }
}
