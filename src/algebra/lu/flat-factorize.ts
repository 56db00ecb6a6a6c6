// The multifrontal method on the kernels, for real and complex numbers. Subtrees are eliminated ahead of time, several at
// once, but each complement joins the main stack in its turn. So the result has the same bits on any number of threads.
import * as layout from '../kernels/lu-fronts.js';
import { Meter } from '../../core/progress.js';
import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import { ELIMINATE } from '../kernels/jobs.js';
import type { Kernels } from '../kernels/kernels.js';
import { COMPLEX, REAL } from '../kernels/numbers.js';
import { TASKS_PER_THREAD } from '../kernels/threads/pool.js';
import type { Blocks, PivotRule } from '../rings/blocks.js';
import { checkFactorBytes, type EliminationOptions, type LuAnalysis, plannedEntries } from './analysis.js';
import { FlatFronts } from './flat-fronts.js';
import { buildSchedule, type Room, type Schedule, stackRoomOf } from './schedule.js';

/** A few delayed pivots make a batch about this much larger than planned. Room that is not written to costs nothing. */
const SPARE_ROOM = 1.5;
/** The kernels name the integers of the heap in 31 bits, and some of its doubles go to the threads. */
const MAX_DOUBLES = 2 ** 30 - 2 ** 26;

const schedules = /* @__PURE__ */ new WeakMap<LuAnalysis, Schedule>();

/** Where the parts of one batch lie, in doubles from the start of its slot. Its header comes first. */
function slotFor(room: Room, parts: number) {
  const plan = layout.BATCH_INTS / 2;
  const values = plan + Math.ceil(room.plan / 2);
  const indices = values + parts * room.values;
  const numbers = indices + Math.ceil((SPARE_ROOM * room.indices) / 2);
  const stack = numbers + Math.ceil(SPARE_ROOM * parts * room.numbers);
  return { plan, values, indices, numbers, stack, end: stack + Math.ceil(SPARE_ROOM * parts * room.stack) };
}

type Slot = ReturnType<typeof slotFor>;

/** One elimination, which may have to move to a larger heap on its way. */
class Elimination<T> {
  readonly #schedule: Schedule;
  readonly #meter: Meter;
  readonly #format: number;
  readonly #fronts: FlatFronts<T>;
  /** The main stack, between two heaps. */
  #stack?: Float64Array;

  constructor(
    private readonly values: readonly Float64Array[],
    private readonly analysis: LuAnalysis,
    private readonly blocks: Blocks<T>,
    private readonly options: EliminationOptions & PivotRule,
  ) {
    if (!schedules.has(analysis)) schedules.set(analysis, buildSchedule(analysis));
    this.#schedule = schedules.get(analysis)!;
    const cost = this.#schedule.batches.reduce((sum, batch) => sum + batch.cost, 0);
    this.#meter = new Meter('factorization', cost, options.onProgress);
    this.#format = values.length > 1 ? COMPLEX : REAL;
    this.#fronts = new FlatFronts(this.#format, analysis, blocks);
  }

  run(backend: Backend): FlatFronts<T> | undefined {
    const { batches, subtreeRoom } = this.#schedule;
    const subtrees = backend.threads > 1 ? batches.filter(({ isSubtree }) => isSubtree).length : 0;
    const [width, small] = [
      Math.min(subtrees, TASKS_PER_THREAD * backend.threads),
      slotFor(subtreeRoom, this.values.length),
    ];
    for (let { room } = this.#schedule; ;) {
      const main = slotFor(room, this.values.length);
      const capacity = main.end + width * small.end;
      if (capacity > MAX_DOUBLES) return undefined;
      const size = heaps.use(
        capacity,
        (kernels) => this.#goOn(kernels, main, small, kernels.pool ? width : 0),
        backend,
      );
      if (size === undefined) break;
      if (size === 0 || !this.#mayStore(size * size)) return undefined;
      const least = stackRoomOf(size);
      room = {
        ...room,
        numbers: Math.max(room.numbers, least),
        indices: Math.max(room.indices, 2 * size + 2),
        stack: Math.max(room.stack, this.#stack!.length / this.values.length + least),
      };
    }
    this.#meter.finish();
    return this.#fronts;
  }

  /** Whether the factor is within `maxEntries` with this many more. It is refused if it is not within `maxBytes`. */
  #mayStore(more: number): boolean {
    const entries = this.#fronts.counts.entries + more;
    if (entries > (this.options.maxEntries ?? Infinity)) return false;
    checkFactorBytes(entries, this.blocks, this.options);
    return true;
  }

  /** Describes the fronts from `first` up to `end` in the slot at `at`, whose stack has this height. */
  #open({ heap, ints }: Kernels, at: number, slot: Slot, first: number, end: number, height: number): void {
    const [header, { plan, planStart }, { start, order }] = [2 * at, this.#schedule, this.analysis.entries];
    ints.set(plan.subarray(planStart[first], planStart[end]), 2 * (at + slot.plan));
    let to = at + slot.values;
    for (const part of this.values)
      for (let k = start[first], stop = start[end]; k < stop; k++) heap[to++] = part[order[k]];
    ints[header + layout.LEFT] = end - first;
    ints[header + layout.PLAN] = 2 * (at + slot.plan);
    ints[header + layout.VALUES] = at + slot.values;
    ints[header + layout.VALUES_GAP] = start[end] - start[first];
    ints[header + layout.INDICES] = 2 * (at + slot.indices);
    ints[header + layout.INDICES_END] = 2 * (at + slot.numbers);
    ints[header + layout.NUMBERS] = at + slot.numbers;
    ints[header + layout.NUMBERS_END] = at + slot.stack;
    ints[header + layout.STACK] = at + slot.stack + height;
    ints[header + layout.STACK_END] = at + slot.end;
    ints[header + layout.FORMAT] = this.#format;
    ints[header + layout.SEARCH] = this.options.search;
    heap[(header + layout.THRESHOLD) / 2] = this.options.threshold;
  }

  /** Adds the fronts that are done in a slot to the factor. */
  #take({ heap, ints }: Kernels, at: number, slot: Slot): void {
    this.#fronts.append(
      heap.slice(at + slot.numbers, ints[2 * at + layout.NUMBERS]),
      ints.slice(2 * (at + slot.indices), ints[2 * at + layout.INDICES]),
    );
  }

  /**
   * Goes on from the first front that is not done, with `width` small slots for the subtrees of the threads. If it stops
   * early, it returns the size of a front that needs more room, or 0 where more room would not help.
   */
  #goOn(kernels: Kernels, main: Slot, small: Slot, width: number): number | undefined {
    const { heap, ints, start, pool } = kernels;
    const [fronts, { batches }, stack] = [this.#fronts, this.#schedule, start + main.stack];
    const subtrees =
      width > 0 ? batches.filter(({ first, isSubtree }) => isSubtree && first >= fronts.length) : [];
    const slotOf = (k: number) => start + main.end + (k % width) * small.end;
    const running: (() => void)[] = [];
    let [height, taken] = [this.#stack?.length ?? 0, 0];
    if (this.#stack) heap.set(this.#stack, stack);
    try {
      for (const batch of batches) {
        if (batch.end <= fronts.length) continue;
        for (let k = taken + running.length; k < Math.min(subtrees.length, taken + width); k++) {
          this.#open(kernels, slotOf(k), small, subtrees[k].first, subtrees[k].end, 0);
          running.push(pool!.post(ELIMINATE, 2 * slotOf(k)));
        }
        if (batch === subtrees[taken]) {
          running.shift()!();
          const at = slotOf(taken++);
          const [from, to] = [at + small.stack, ints[2 * at + layout.STACK]];
          // A subtree that has outgrown its slot is done again below.
          if (ints[2 * at + layout.LEFT] === 0 && main.stack + height + to - from <= main.end) {
            this.#take(kernels, at, small);
            heap.copyWithin(stack + height, from, to);
            height += to - from;
          }
        }
        while (fronts.length < batch.end) {
          const count = batch.end - fronts.length;
          this.#open(kernels, start, main, fronts.length, batch.end, height);
          if (batch.isSubtree) kernels.runPart(ELIMINATE, 2 * start, 0, 1);
          else kernels.eliminateBatch(2 * start);
          const [left, size] = [ints[2 * start + layout.LEFT], ints[2 * start + layout.STOPPED_AT]];
          height = ints[2 * start + layout.STACK] - stack;
          if (left === count || (left > 0 && size === 0)) {
            this.#stack = heap.slice(stack, stack + height);
            return size;
          }
          this.#take(kernels, start, main);
        }
        if (!this.#mayStore(0)) return 0;
        this.#meter.add(batch.cost);
      }
      return undefined;
    } finally {
      // After a stop or a cancellation, threads may still be writing to the heap.
      for (const finish of running) finish();
    }
  }
}

/**
 * The fronts of a matrix with these parts of its values. They are undefined if a row has no pivot or the work is given up;
 * the loop for any ring then finds out why.
 */
export function factorizeFlat<T>(
  values: readonly Float64Array[],
  analysis: LuAnalysis,
  blocks: Blocks<T>,
  backend: Backend,
  options: EliminationOptions & PivotRule,
): FlatFronts<T> | undefined {
  const entries = plannedEntries(analysis.plan);
  if (entries > (options.maxEntries ?? Infinity)) return undefined;
  checkFactorBytes(entries, blocks, options);
  return new Elimination(values, analysis, blocks, options).run(backend);
}
