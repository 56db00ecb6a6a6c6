import { unlessRefused } from '../../core/errors.js';
import { type Adjacency, owners } from '../graph/adjacency.js';
import { type Grouping, quotientGraph } from '../graph/grouping.js';
import { checkHeap } from '../kernels/object-heap.js';
import { resolve } from '../rings/resolved.js';
import type { Ring } from '../rings/ring.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { ListVector } from '../sparse/vector.js';
import { Evaluation } from './evaluation.js';
import { storedScalars } from './layout.js';
import { invertOn, type LocalInverse, localPattern } from './theorem.js';

/**
 * The predicted cost of all diagonal entries of an inverse by path-sum. Both figures are infinite if a biconnected
 * component of the block graph is past the default budget of states.
 * @category Partitions
 */
export interface PathSumCost {
  /** Multiplications and additions of scalars. */
  readonly flops: number;
  /** The memory for the blocks and the states, for real scalars. */
  readonly bytes: number;
}

/** The memory of a state besides its scalars: its object, and its share of the plan. Measured on the 5×5 grid. */
const BYTES_PER_STATE = 100;
/** What the prediction itself takes of the heap for each group. Measured on a diagonal matrix. */
const BYTES_PER_GROUP = 180;

/** Runs the path-sum over a ring whose elements are only the shapes of blocks, and whose operations count their work. */
export function predictCost(pattern: Adjacency, grouping: Grouping): PathSumCost {
  type Shape = readonly [number, number];
  let flops = 0;
  const times = (a: Shape, b: Shape): Shape => {
    flops += 2 * a[0] * a[1] * b[1];
    return a[1] === b[1] ? a : [a[0], b[1]];
  };
  const shapes: Ring<Shape> = {
    zero: (rows, columns) => [rows, columns],
    one: (size) => [size, size],
    add: (a) => a,
    neg: (a) => a,
    mul: times,
    mulAdd: (_c, a, b) => times(a, b),
    inv: (a) => times(a, a),
    isZero: () => false,
    shape: grouping.count < grouping.size ? (a) => a : undefined,
  };
  const blocks = quotientGraph(pattern, grouping);
  checkHeap(blocks.size, BYTES_PER_GROUP, 'groups whose cost is predicted', 'use larger groups');
  const sizeOf = (p: number) => grouping.start[p + 1] - grouping.start[p];
  const values = Array.from(owners(blocks), (p, at): Shape => [sizeOf(p), sizeOf(blocks.neighbors[at])]);
  // Components with the same pattern and the same sizes of blocks cost the same, and one may take a second to run.
  const known = new Map<string, { inverse: LocalInverse<Shape>; work: number }>();
  const sum = new Evaluation(
    new CompressedRows(blocks, new ListVector(resolve(shapes), values)),
    {},
    (members, context, plan) => {
      const key = [members.map(sizeOf), ...localPattern(context.matrix, members)].join(';');
      const before = flops;
      const found = known.get(key) ?? { inverse: invertOn(members, context, plan), work: flops - before };
      known.set(key, found);
      flops = before + found.work;
      return found.inverse;
    },
  );
  if (!unlessRefused('LIMIT_EXCEEDED', () => sum.diagonal())) return { flops: Infinity, bytes: Infinity };
  const meanArea = (grouping.size / (grouping.count || 1)) ** 2;
  return {
    flops,
    bytes: Math.round(
      8 * storedScalars(blocks, grouping) +
        (sum.stats.states - grouping.count) * (BYTES_PER_STATE + 8 * meanArea),
    ),
  };
}
