// The planned fronts in the form that the kernels read.
import * as layout from '../kernels/lu-fronts.js';
import { NONE } from '../graph/adjacency.js';
import { findBatches, panelStarts, type FrontRange } from '../ordering/batches.js';
import { frontCost } from '../ordering/supernodes.js';
import type { LuAnalysis } from './analysis.js';

/** What a batch takes on the heap if no pivot is delayed. Numbers count once, however many parts they have. */
export interface Room {
  /** The integers that describe its fronts. */
  plan: number;
  values: number;
  numbers: number;
  indices: number;
  stack: number;
}

export interface Schedule {
  /** Front s is described by the integers from `planStart[s]` on. */
  readonly plan: Int32Array;
  readonly planStart: Float64Array;
  readonly batches: readonly (FrontRange & { readonly cost: number })[];
  /** Enough for any batch, on a stack that holds the complements of the earlier ones. */
  readonly room: Readonly<Room>;
  /** Enough for any subtree, on a stack of its own. */
  readonly subtreeRoom: Readonly<Room>;
}

function describeFronts(analysis: LuAnalysis): Pick<Schedule, 'plan' | 'planStart'> {
  const { count, columnOfRow, entries, rowOfSlot, pattern } = analysis;
  const { order, firstColumn, boundary, boundaryStart, inParent, parent } = analysis.fronts;
  const planStart = new Float64Array(count + 1);
  for (let s = 1; s <= count; s++)
    planStart[s] = s * layout.PLAN_INTS + 2 * firstColumn[s] + 3 * boundaryStart[s] + entries.start[s];
  const plan = new Int32Array(planStart[count]);
  const [rowPlace, columnPlace] = [new Int32Array(pattern.size), new Int32Array(pattern.size)];
  for (let s = 0; s < count; s++) {
    const [first, pivots] = [planStart[s], firstColumn[s + 1] - firstColumn[s]];
    const size = pivots + boundaryStart[s + 1] - boundaryStart[s];
    let at = first + layout.PLAN_INTS;
    for (let k = 0; k < size; k++, at++) {
      const position = k < pivots ? firstColumn[s] + k : boundary[boundaryStart[s] + k - pivots];
      rowPlace[(plan[at] = order[position])] = k;
      columnPlace[(plan[at + size] = columnOfRow[order[position]])] = k;
      if (k >= pivots && position < firstColumn[count]) plan[first + layout.COMPARED]++;
    }
    at += size;
    for (let k = boundaryStart[s]; k < boundaryStart[s + 1]; k++) plan[at++] = inParent[k];
    for (let k = entries.start[s]; k < entries.start[s + 1]; k++) {
      const slot = entries.order[k];
      plan[at++] = rowPlace[rowOfSlot[slot]] * size + columnPlace[pattern.neighbors[slot]];
    }
    plan[first + layout.PIVOTS] = pivots;
    plan[first + layout.BOUNDARY] = size - pivots;
    plan[first + layout.ENTRIES] = entries.start[s + 1] - entries.start[s];
    if (parent[s] === NONE || parent[s] === count) plan[first + layout.IS_TOP] = 1;
    else plan[planStart[parent[s]] + layout.CHILDREN]++;
  }
  return { plan, planStart };
}

const noRoom = (): Room => ({ plan: 0, values: 0, numbers: 0, indices: 0, stack: 0 });

function widen(room: Room, needed: Room): void {
  room.plan = Math.max(room.plan, needed.plan);
  room.values = Math.max(room.values, needed.values);
  room.numbers = Math.max(room.numbers, needed.numbers);
  room.indices = Math.max(room.indices, needed.indices);
  room.stack = Math.max(room.stack, needed.stack);
}

/** The most that a front of this size takes on the stack, as kernels/lu-fronts.ts lays it out. */
export function stackRoomOf(size: number): number {
  return size * (size + 4) + 2;
}

export function buildSchedule(analysis: LuAnalysis): Schedule {
  const { count, entries, fronts } = analysis;
  const { plan, planStart } = describeFronts(analysis);
  const [room, subtreeRoom] = [noRoom(), noRoom()];
  // The height of the stack with each of the complements that are on it.
  const heights = [0];
  const batches = findBatches(fronts, panelStarts(fronts)).map(({ first, end: planned, isSubtree }) => {
    const [end, needed, floor] = [Math.min(planned, count), noRoom(), heights[heights.length - 1]];
    let cost = 0;
    for (let s = first; s < end; s++) {
      const at = planStart[s];
      const pivots = plan[at + layout.PIVOTS];
      const boundary = plan[at + layout.BOUNDARY];
      needed.stack = Math.max(needed.stack, heights[heights.length - 1] + stackRoomOf(pivots + boundary));
      needed.numbers += pivots * (pivots + 2 * boundary + 1) + plan[at + layout.IS_TOP] * boundary * boundary;
      needed.indices += 2 * (pivots + boundary + 1);
      cost += frontCost(pivots, boundary);
      for (let left = plan[at + layout.CHILDREN]; left > 0; left--) heights.pop();
      if (!plan[at + layout.IS_TOP])
        heights.push(heights[heights.length - 1] + boundary * (boundary + 1) + 1);
    }
    needed.plan = planStart[end] - planStart[first];
    needed.values = entries.start[end] - entries.start[first];
    widen(room, needed);
    needed.stack -= floor;
    if (isSubtree) widen(subtreeRoom, needed);
    return { first, end, isSubtree, cost };
  });
  return { plan, planStart, batches, room, subtreeRoom };
}
