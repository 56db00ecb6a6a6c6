import * as layout from '../kernels/fronts.js';
import { type Adjacency, NONE } from '../graph/adjacency.js';
import type { Fronts } from '../ordering/fronts.js';
import type { Storage } from './storage.js';

/** All that the numerical work needs to know of the pattern, in the form that the kernels read. */
export interface Schedule extends Fronts, Storage {
  /** The integers that describe each front. */
  readonly table: Int32Array;
  /** Front s takes the entries from `entryStart[s]` on: each from a slot of the matrix to a place in the front. */
  readonly entryStart: Int32Array;
  readonly entrySlot: Int32Array;
  readonly entryPlace: Int32Array;
  readonly cost: number;
  /** The most rows of any front. */
  readonly largestFront: number;
}

/** The upper triangle of the matrix, front by front. */
function listEntries({ size, start, neighbors }: Adjacency, schedule: Schedule): void {
  const { count, order, place, firstColumn, boundary, boundaryStart, entryStart, entrySlot, entryPlace } =
    schedule;
  const local = new Int32Array(size);
  for (let s = 0, end = 0; s < count; entryStart[++s] = end) {
    let width = 0;
    for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++) local[j] = width++;
    for (let at = boundaryStart[s]; at < boundaryStart[s + 1]; at++) local[boundary[at]] = width++;
    for (let j = firstColumn[s], row = 0; j < firstColumn[s + 1]; j++, row += width) {
      for (let at = start[order[j]], stop = start[order[j] + 1]; at < stop; at++) {
        const i = place[neighbors[at]];
        if (i < j) continue;
        entrySlot[end] = at;
        entryPlace[end++] = row + local[i];
      }
    }
  }
}

function describeFronts({
  count,
  firstColumn,
  boundarySize,
  parent,
  frontStart,
  entryStart,
  table,
}: Schedule): void {
  for (let s = 0, at = 0; s < count; s++, at += layout.FRONT_INTS) {
    const p = parent[s];
    table[at + layout.PIVOTS] = firstColumn[s + 1] - firstColumn[s];
    table[at + layout.SIZE] = firstColumn[s + 1] - firstColumn[s] + boundarySize[s];
    table[at + layout.OFFSET] = frontStart[s];
    table[at + layout.ENTRIES] = entryStart[s + 1] - entryStart[s];
    if (p === NONE) continue;
    table[at + layout.PARENT_OFFSET] = frontStart[p];
    table[at + layout.PARENT_SIZE] = firstColumn[p + 1] - firstColumn[p] + boundarySize[p];
    table[at + layout.IS_FIRST_CHILD] = 1 - table[p * layout.FRONT_INTS + layout.HAS_CHILDREN];
    table[p * layout.FRONT_INTS + layout.HAS_CHILDREN] = 1;
  }
}

export function buildSchedule(pattern: Adjacency, fronts: Fronts, storage: Storage): Schedule {
  const entries = (pattern.neighbors.length + pattern.size) >>> 1;
  const schedule = {
    table: new Int32Array(fronts.count * layout.FRONT_INTS),
    entryStart: new Int32Array(fronts.count + 1),
    entrySlot: new Int32Array(entries),
    entryPlace: new Int32Array(entries),
    cost: storage.batches.reduce((sum, batch) => sum + batch.cost, 0),
    largestFront: fronts.boundarySize.reduce(
      (most, rows, s) => Math.max(most, rows + fronts.firstColumn[s + 1] - fronts.firstColumn[s]),
      0,
    ),
    ...fronts,
    ...storage,
  };
  listEntries(pattern, schedule);
  describeFronts(schedule);
  return schedule;
}
