import type { Kernels } from '../kernels/kernels.js';
import { plainKernels } from '../kernels/plain.js';
import { SimdHeap, simdKernels } from '../kernels/simd.js';
import { allocate, Block } from './block.js';
import { View } from './view.js';

const SMALLEST_HEAP = 2 ** 17;
/** A heap larger than this many doubles is held only weakly after use. */
const LARGEST_KEPT_HEAP = 2 ** 22;

/** The heap that is kept between calls. A call takes it away, so a callback that re-enters gets another. */
let small: Kernels | undefined;
let large: WeakRef<Kernels> | undefined;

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

let threads = 1;
let shared: SimdHeap | undefined;
let isSharedInUse = false;

/** Runs `work` so that the workspaces that it opens use this many threads. */
export function withThreads<T>(count: number, work: () => T): T {
  const before = threads;
  threads = count;
  try {
    return work();
  } finally {
    threads = before;
  }
}

/** Starts the workers for later work, unless they are running. */
export function prepareThreads(count: number): void {
  if (count === 1 || isSharedInUse) return;
  if (shared?.threads !== count) {
    shared?.pool?.close();
    shared = SimdHeap.open(count);
    shared?.pool?.onClose(() => (shared = undefined));
  }
  shared?.pool?.keep();
}

function take(capacity: number): Kernels {
  const room = capacity < LARGEST_KEPT_HEAP / 2 ? Math.max(SMALLEST_HEAP, 2 * capacity) : capacity;
  if (threads > 1 && !isSharedInUse) {
    if (shared?.threads !== threads) prepareThreads(threads);
    const kernels = shared?.pool && shared.kernels(room);
    if (kernels) return kernels;
  }
  const kept = small ?? large?.deref();
  small = large = undefined;
  return kept && kept.heap.length - kept.start >= capacity
    ? kept
    : (simdKernels(room) ?? plainKernels(allocate(room)));
}

/** Kernels with room for `capacity` doubles. Hand them back with {@link release}. */
export function acquire(capacity: number): Kernels {
  const kernels = take(capacity);
  isSharedInUse ||= kernels.isShared;
  return kernels;
}

export function release(kernels: Kernels): void {
  if (kernels.isShared) isSharedInUse = false;
  else if (kernels.heap.length <= LARGEST_KEPT_HEAP) small = kernels;
  // Fresh memory costs a page fault for every 512 doubles, so even a large heap is worth using again.
  else large = new WeakRef(kernels);
}

/** Runs `work` with room for `capacity` doubles. */
export function withWorkspace<T>(capacity: number, work: (space: Workspace) => T): T {
  const kernels = acquire(capacity);
  try {
    return work(new Workspace(kernels));
  } finally {
    release(kernels);
  }
}
