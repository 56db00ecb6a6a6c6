// Selected inversion, from the root down. The equations are in dense/kernels/fronts.ts. Only the fronts that are
// still needed are kept, so for the diagonal alone Σ is never stored.
import * as layout from '../kernels/fronts.js';
import { Meter } from '../../core/progress.js';
import { INVERT, PASS_DOWN } from '../kernels/product.js';
import type { Crew } from './factorize.js';
import type { Schedule } from './schedule.js';
import { withStage } from './stage.js';
import type { Run } from './storage.js';

/** The diagonal of J⁻¹ in the caller's order. `keep` sees each run's part of Σ, in the layout of its panels. */
export function invert(
  schedule: Schedule,
  panels: Float64Array,
  { threads, onProgress }: Crew,
  keep?: (run: Run, panels: Float64Array) => void,
): Float64Array {
  const { runs, order, firstColumn, panelStart } = schedule;
  const meter = new Meter('inversion', schedule.cost, onProgress);
  const diagonal = new Float64Array(order.length);

  withStage(schedule, threads, (stage) => {
    const { kernels, width } = stage;
    const open = (run: Run, slot: number) => {
      const header = stage.open(run, slot);
      stage.panels(header).set(panels.subarray(panelStart[run.first], panelStart[run.end]));
      return header;
    };
    const collect = (run: Run, slot: number) => {
      const header = stage.header(slot);
      const { heap, ints } = kernels;
      for (
        let j = firstColumn[run.first], end = firstColumn[run.end], at = ints[header + layout.VALUES];
        j < end;
        j++
      )
        diagonal[order[j]] = heap[at++];
      keep?.(run, stage.panels(header));
      meter.add(run.cost);
    };
    // A subtree that has taken Σ on its boundary needs nothing more, and waits for others to be run with.
    const waiting: Run[] = [];
    const runWaiting = () => {
      kernels.runSubtrees(INVERT, stage.header(0), waiting.length);
      waiting.splice(0).forEach(collect);
    };

    for (const run of runs.toReversed()) {
      if (run.stackSize) {
        kernels.passRoot(PASS_DOWN, open(run, waiting.length));
        if (waiting.push(run) === width) runWaiting();
      } else {
        kernels.invertRun(open(run, width));
        collect(run, width);
      }
    }
    runWaiting();
  });
  meter.finish();
  return diagonal;
}
