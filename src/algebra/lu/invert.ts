// Selected inversion over any ring, from the root down. With G the inverse on a front's border, U = A⁻¹·B and
// L = C·A⁻¹:
//
//     Σ[A, border] = −U·G        Σ[border, A] = −G·L        Σ[A, A] = A⁻¹ + U·G·L
//
// The rows of Σ are the columns of J, and its columns are J's rows. Only the fronts that are still needed stay in memory.
import { gatherList } from '../../core/lists.js';
import { Meter } from '../../core/progress.js';
import { Packed } from '../dense/block.js';
import { load } from '../dense/packed-algebra.js';
import { NONE } from '../graph/adjacency.js';
import type { Backend } from '../kernels/backend.js';
import { heaps } from '../kernels/heaps.js';
import { Stacks } from '../ordering/stacks.js';
import { frontCost } from '../ordering/supernodes.js';
import type { Blocks } from '../rings/blocks.js';
import { type Front, type LuParts, mark } from './factorize.js';

/** Σ on a front, from that on its parent, where its border has these rows and columns. At a root, G is zero. */
type Step<B> = (s: number, front: Front<B>, border?: Border<B>) => B;

interface Border<B> {
  readonly parent: B;
  readonly rows: number[];
  readonly columns: number[];
}

const sizeOf = (front?: Front<unknown>) => (front ? front.rows.length + front.borderRows.length : 0);

function stepInBlocks<T, B>(blocks: Blocks<T, B>, front: Front<B>, border?: Border<B>): B {
  const { ring } = blocks;
  const [inverse, upper, lower] = blocks.quotients(front);
  const [count, size] = [front.rows.length, sizeOf(front)];
  if (count === size) return inverse;
  const known = border
    ? blocks.pick(border.parent, border.rows, border.columns)
    : blocks.zeros(size - count, size - count);
  if (count === 0) return known;
  const [whole, right] = [blocks.zeros(size, size), ring.mulAdd(null, upper, known, -1)];
  blocks.place(whole, ring.mulAdd(inverse, right, lower, -1), 0, 0);
  blocks.place(whole, right, 0, count);
  blocks.place(whole, ring.mulAdd(null, known, lower, -1), count, 0);
  blocks.place(whole, known, count, count);
  return whole;
}

/** Runs `descend` with steps on the kernels. Each square of Σ stays on the heap, with its two parts side by side. */
function onHeap(
  fronts: readonly (Front<Packed> | undefined)[],
  { format, parts }: Packed,
  backend: Backend | undefined,
  descend: (step: Step<Packed>) => void,
): void {
  const parent = new Int32Array(fronts.length).fill(NONE);
  fronts.forEach((front, s) => front?.children.forEach((child) => (parent[child] = s)));
  const stacks = new Stacks(parent, (s) => parts * sizeOf(fronts[s]) * sizeOf(fronts[s]));
  const all = { first: 0, end: fronts.length, isSubtree: false };
  stacks.finish(all, stacks.place(all));
  const largest = fronts.reduce((most, front) => Math.max(most, sizeOf(front)), 0);
  heaps.use(
    largest + stacks.mainSize + parts * largest * largest,
    (kernels) => {
      const { heap, ints, start } = kernels;
      const [places, stack, factors] = [2 * start, start + largest, start + largest + stacks.mainSize];
      descend((s, front, border) => {
        const { triangles, upper, lower } = front;
        const [count, rest, size] = [triangles.rows, lower.rows, sizeOf(front)];
        const [at, gap] = [stack + stacks.frontStart[s], size * size];
        if (!border) heap.fill(0, at, at + parts * gap);
        else {
          const { parent: above, rows, columns } = border;
          for (let k = 0; k < rest; k++) {
            ints[places + k] = rows[k];
            ints[places + rest + k] = columns[k];
          }
          for (let part = 0; part < parts; part++)
            kernels.pickBorder(
              rest,
              at + part * gap + count * (size + 1),
              size,
              above.offset + part * above.area,
              above.rows,
              places,
            );
        }
        load(kernels, factors, gap, triangles);
        load(kernels, factors + count * count, gap, upper);
        load(kernels, factors + count * size, gap, lower);
        kernels.setFormat(format, gap);
        kernels.invertLuFront(count, size, at, factors);
        return new Packed(format, size, size, heap, at);
      });
    },
    backend,
  );
}

/**
 * Shows `visit` the square of Σ on each front, which it must not keep. Where variables are kept, Σ is the inverse of the
 * eliminated part, which is zero on them.
 */
export function invertLu<T, B>(
  { tree: { fronts }, blocks, analysis, options }: LuParts<T, B>,
  visit: (s: number, square: B) => void,
): void {
  const costOf = (front?: Front<B>) => (front ? frontCost(front.rows.length, front.borderRows.length) : 0);
  const meter = new Meter(
    'inversion',
    fronts.reduce((sum, front) => sum + costOf(front), 0),
    options.onProgress,
  );
  const [rowPlace, columnPlace] = [0, 1].map(() => new Int32Array(analysis.pattern.size));
  // The children of the fronts so far. In a reversed postorder, the next is on top.
  const waiting: (Border<B> & { readonly child: number })[] = [];

  function descend(step: Step<B>): void {
    for (let s = fronts.length - 1; s >= 0; s--) {
      const front = fronts[s];
      if (!front) continue;
      const square = step(s, front, waiting.at(-1)?.child === s ? waiting.pop() : undefined);
      const count = front.rows.length;
      if (count > 0) visit(s, square);
      if (front.children.length > 0) {
        mark(rowPlace, front.rows);
        mark(rowPlace, front.borderRows, count);
        mark(columnPlace, front.columns);
        mark(columnPlace, front.borderColumns, count);
      }
      for (const child of front.children) {
        const { borderRows, borderColumns } = fronts[child]!;
        waiting.push({
          child,
          parent: square,
          rows: gatherList(columnPlace, borderColumns),
          columns: gatherList(rowPlace, borderRows),
        });
      }
      meter.add(costOf(front));
    }
  }
  const sample = fronts.find(Boolean)?.triangles;
  if (!(sample instanceof Packed)) descend((_, front, border) => stepInBlocks(blocks, front, border));
  else
    onHeap(
      fronts as readonly Front<unknown>[] as readonly Front<Packed>[],
      sample,
      blocks.backend,
      descend as unknown as (step: Step<Packed>) => void,
    );
  meter.finish();
}
