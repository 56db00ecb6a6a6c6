// Lemma 2 of Speed and Kiiveri. To give A the margin T on a set c while A⁻¹ changes only on c:
//
//     A ← A + Xᵀ·(T − A_c)·X,  with X = (A_c)⁻¹·A[c, ·]         (A⁻¹)_c ← (A⁻¹)_c + T⁻¹ − (A_c)⁻¹
//
// Both cyclic algorithms are this step, one on the covariance and the other on the precision.
import {
  addProduct,
  type Block,
  blockSum,
  buildBlock,
  copy,
  mirrorUpper,
  solveDefinite,
  type View,
  withWorkspace,
  type Workspace,
} from '../../algebra/index.js';

/** The margin that set number k should have, and its inverse, given the inverse of the one that it has. */
export type Goal = (k: number, inverse: Block) => [margin: Block, inverse: Block];

/** Successive sets that lie within a few variables. */
interface Batch {
  readonly variables: number[];
  readonly sets: { readonly k: number; readonly places: number[] }[];
}

const BATCH_SIZE = 32;

export function batchesOf(sets: readonly number[][]): Batch[] {
  const batches: Batch[] = [];
  sets.forEach((set, k) => {
    const last = batches.at(-1);
    if (!last || new Set([...last.variables, ...set]).size > BATCH_SIZE)
      batches.push({ variables: [], sets: [] });
    const { variables, sets: members } = batches[batches.length - 1];
    members.push({
      k,
      places: set.map((v) => (variables.includes(v) ? variables.indexOf(v) : variables.push(v) - 1)),
    });
  });
  return batches;
}

function viewOf(a: View, set: readonly number[]): Block {
  return buildBlock(set.length, set.length, (i, j) => a.kernels.heap[a.at(set[i], set[j])]);
}

/** The first equation, in place. `wanted` gives T from (A_c)⁻¹. False if A_c has become singular. */
function adjust(
  space: Workspace,
  a: View,
  set: readonly number[],
  wanted: (inverse: Block) => Block,
): boolean {
  return space.borrow(() => {
    const x = space.reserve(set.length, a.columns);
    set.forEach((i, k) => copy(x.part(k, 0, 1, a.columns), a.part(i, 0, 1, a.columns)));
    const current = viewOf(a, set);
    const inverse = solveDefinite(space, current, x);
    if (!inverse) return false;
    const change = space.zeros(set.length, a.columns);
    addProduct(change, 1, space.load(blockSum(wanted(inverse), current, -1)), x);
    addProduct(a, 1, x.transposed(), change, 'upper');
    mirrorUpper(a);
    return true;
  });
}

/**
 * One cycle through the sets, on A and its inverse in place. The steps of a batch run on its own small margin, and
 * reach the rest of A in one update: the result is the same, at the speed of the product kernel.
 */
export function cycle(a: Block, inverse: Block, batches: readonly Batch[], goal: Goal): boolean {
  const widest = batches.reduce((most, { variables }) => Math.max(most, variables.length), 0);
  return withWorkspace(a.data.length + widest * (2 * a.rows + 6 * widest), (space) => {
    const whole = space.load(a);
    const runBatch = ({ variables, sets }: Batch) => {
      const margin = space.load(viewOf(whole, variables));
      const step = ({ k, places }: Batch['sets'][number]) =>
        adjust(space, margin, places, (before) => {
          const [wanted, after] = goal(k, before);
          places.forEach((p, i) => {
            const row = variables[p] * a.columns;
            places.forEach(
              (q, j) => (inverse.data[row + variables[q]] += after.get(i, j) - before.get(i, j)),
            );
          });
          return wanted;
        });
      return sets.every(step) && adjust(space, whole, variables, () => space.store(margin));
    };
    const isRegular = batches.every((batch) => space.borrow(() => runBatch(batch)));
    a.data.set(space.kernels.heap.subarray(whole.offset, whole.offset + a.data.length));
    return isRegular;
  });
}
