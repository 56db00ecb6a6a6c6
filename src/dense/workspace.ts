import { allocate, Block } from './block.js';
import type { Kernels } from './kernels/kernels.js';
import { plainKernels } from './kernels/plain.js';
import { simdKernels } from './kernels/simd.js';
import { View } from './view.js';

const SMALLEST_HEAP = 2 ** 17;
/** A heap larger than this many doubles is held only weakly after use. */
const LARGEST_KEPT_HEAP = 2 ** 22;

/** The heap that is kept between calls. A call takes it away, so a callback that re-enters gets another. */
let idle: Pick<WeakRef<Kernels>, 'deref'> | undefined;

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

function newKernels(capacity: number): Kernels {
  const room = capacity < LARGEST_KEPT_HEAP / 2 ? Math.max(SMALLEST_HEAP, 2 * capacity) : capacity;
  return simdKernels(room) ?? plainKernels(allocate(room));
}

/** Runs `work` with room for `capacity` doubles. */
export function withWorkspace<T>(capacity: number, work: (space: Workspace) => T): T {
  const kept = idle?.deref();
  const kernels = kept && kept.heap.length - kept.start >= capacity ? kept : newKernels(capacity);
  idle = undefined;
  try {
    return work(new Workspace(kernels));
  } finally {
    // Fresh memory costs a page fault for every 512 doubles, so even a large heap is worth using again.
    idle = kernels.heap.length <= LARGEST_KEPT_HEAP ? { deref: () => kernels } : new WeakRef(kernels);
  }
}
