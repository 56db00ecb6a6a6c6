// The multifrontal method. Each front is the Gaussian model on a supernode's pivots and boundary once its subtree has
// been marginalized out. Subtrees are worked ahead, several at once, but each is added to its parent in its turn: so
// every sum has one order, and the result the same bits on any number of threads.
import * as layout from '../kernels/fronts.js';
import { FailedPivot } from '../../core/errors.js';
import { Meter, type ProgressCallback } from '../../core/progress.js';
import { allocate } from '../dense/block.js';
import { gather } from '../dense/vector.js';
import { FACTORIZE, PASS_UP } from '../kernels/product.js';
import type { Schedule } from './schedule.js';
import { withStage } from './stage.js';
import type { Run } from './storage.js';

/** Who does the work, and who hears of it. */
export interface Crew {
  readonly threads: number;
  readonly onProgress?: ProgressCallback;
}

/** The panels of U in P·J·Pᵀ = UᵀU, from the values of J. */
export function factorize(
  values: Float64Array,
  schedule: Schedule,
  { threads, onProgress }: Crew,
): Float64Array | FailedPivot {
  const { runs, order, firstColumn, panelStart, entryStart, entrySlot, entryPlace } = schedule;
  const meter = new Meter('factorization', schedule.cost, onProgress);
  const panels = allocate(panelStart[schedule.count]);
  const subtrees = runs.filter((run) => run.stackSize > 0);

  return withStage(schedule, threads, (stage) => {
    const { kernels, width } = stage;
    const { heap, ints } = kernels;
    const open = (run: Run, slot: number) => {
      const header = stage.open(run, slot);
      const [first, end] = [entryStart[run.first], entryStart[run.end]];
      ints.set(entryPlace.subarray(first, end), ints[header + layout.PLACES]);
      gather(values, entrySlot.subarray(first, end), heap.subarray(ints[header + layout.VALUES]));
      return header;
    };

    let taken = 0;
    for (const run of runs) {
      if (!run.stackSize) kernels.factorizeRun(open(run, width));
      else if (taken % width === 0)
        kernels.runSubtrees(
          FACTORIZE,
          stage.header(0),
          subtrees.slice(taken, taken + width).map(open).length,
        );
      const header = stage.header(run.stackSize ? taken++ % width : width);
      if (ints[header + layout.FAILED] >= 0)
        return new FailedPivot(order[firstColumn[run.first] + ints[header + layout.FAILED]]);
      if (run.stackSize) kernels.passRoot(PASS_UP, header);
      panels.set(stage.panels(header), panelStart[run.first]);
      meter.add(run.cost);
    }
    meter.finish();
    return panels;
  });
}
