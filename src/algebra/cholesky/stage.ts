// Runs pass through the heap a few at a time, so that it stays small and warm, and no ceiling applies to a factor.
import * as layout from '../kernels/fronts.js';
import { prepareThreads, withThreads, withWorkspace } from '../dense/workspace.js';
import type { Kernels } from '../kernels/kernels.js';
import type { Schedule } from './schedule.js';
import type { Run } from './storage.js';

/** With threads, this many subtrees for each are staged together, so that unequal ones even out. */
const SUBTREES_PER_THREAD = 8;

/** The doubles that a run takes on the heap, apart from its stack and scratch. */
export function doublesOf(schedule: Schedule, { first, end }: Run): number {
  const { panelStart, boundaryStart, entryStart, firstColumn } = schedule;
  const span = (starts: ArrayLike<number>) => starts[end] - starts[first];
  const ints = (end - first) * layout.FRONT_INTS + span(boundaryStart) + span(entryStart);
  return span(panelStart) + Math.max(span(entryStart), span(firstColumn)) + Math.ceil(ints / 2);
}

/** Copies the description of a run to the heap from `at` on, and says at `header` where each part lies. */
export function describeRun(
  { ints }: Kernels,
  schedule: Schedule,
  run: Run,
  rows: Int32Array,
  header: number,
  at: number,
): void {
  const { first, end } = run;
  const { table, panelStart, boundaryStart, entryStart, firstColumn } = schedule;
  const panelsEnd = at + panelStart[end] - panelStart[first];
  const columns = firstColumn[end] - firstColumn[first];
  const tableAt = 2 * (panelsEnd + Math.max(entryStart[end] - entryStart[first], columns));
  const rowsAt = tableAt + (end - first) * layout.FRONT_INTS;
  ints.set(table.subarray(first * layout.FRONT_INTS, end * layout.FRONT_INTS), tableAt);
  ints.set(rows.subarray(boundaryStart[first], boundaryStart[end]), rowsAt);
  ints[header + layout.COUNT] = end - first;
  ints[header + layout.PANELS] = at;
  ints[header + layout.PANELS_END] = ints[header + layout.VALUES] = panelsEnd;
  ints[header + layout.DIAGONAL_END] = panelsEnd + columns;
  ints[header + layout.TABLE] = tableAt;
  ints[header + layout.ROWS] = rowsAt;
  ints[header + layout.ROWS_END] = ints[header + layout.PLACES] =
    rowsAt + boundaryStart[end] - boundaryStart[first];
  ints[header + layout.SCRATCH] = at + doublesOf(schedule, run);
}

/** A heap with the main stack, a slot for a run on it, and slots for `width` subtrees. */
export class Stage {
  constructor(
    readonly kernels: Kernels,
    private readonly schedule: Schedule,
    readonly width: number,
    private readonly subtreeSize: number,
  ) {}

  /** Where the integers lie that describe the run in a slot. Slot `width` is the main one. */
  header(slot: number): number {
    return 2 * this.kernels.start + slot * layout.RUN_INTS;
  }

  /** Describes a run in a slot, and returns its header. */
  open(run: Run, slot: number): number {
    const { kernels, schedule } = this;
    const header = this.header(slot);
    const mainStack = this.header(this.width + 1) / 2;
    const at = mainStack + schedule.stackSize + slot * this.subtreeSize;
    describeRun(kernels, schedule, run, schedule.inParent, header, at);
    kernels.ints[header + layout.PARENT_STACK] = mainStack;
    kernels.ints[header + layout.STACK] = run.stackSize
      ? kernels.ints[header + layout.SCRATCH] + run.scratchSize
      : mainStack;
    return header;
  }

  /** The panels of the run that `header` describes. */
  panels(header: number): Float64Array {
    const { heap, ints } = this.kernels;
    return heap.subarray(ints[header + layout.PANELS], ints[header + layout.PANELS_END]);
  }
}

export function withStage<T>(schedule: Schedule, threads: number, work: (stage: Stage) => T): T {
  let [subtrees, subtreeSize, mainSize] = [0, 0, 0];
  for (const run of schedule.runs) {
    const size = doublesOf(schedule, run) + run.scratchSize + run.stackSize;
    if (run.stackSize) [subtrees, subtreeSize] = [subtrees + 1, Math.max(subtreeSize, size)];
    else mainSize = Math.max(mainSize, size);
  }
  const width = Math.min(subtrees, threads > 1 ? SUBTREES_PER_THREAD * threads : 1);
  const capacity = (width + 1) * layout.RUN_INTS + schedule.stackSize + width * subtreeSize + mainSize;
  prepareThreads(threads);
  return withThreads(threads, () =>
    withWorkspace(capacity, ({ kernels }) => work(new Stage(kernels, schedule, width, subtreeSize))),
  );
}
