// Lemma 2 of Speed and Kiiveri. To give A the margin T on a set c while A⁻¹ changes only on c:
//
//     A ← A + Xᵀ·(T − A_c)·X,  with X = (A_c)⁻¹·A[c, ·]         (A⁻¹)_c ← (A⁻¹)_c + T⁻¹ − (A_c)⁻¹
//
// Both cyclic algorithms are this step, one on the covariance and the other on the precision.
import { Block, submatrix } from '../dense/block.js';
import { divideDefinite } from '../dense/divide.js';
import { product, sum } from '../dense/product.js';
import { addProduct, mirrorUpper } from '../dense/view.js';
import { withWorkspace } from '../dense/workspace.js';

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

function rowsOf({ columns, data }: Block, rows: readonly number[]): Block {
  const picked = new Block(rows.length, columns);
  rows.forEach((i, k) => picked.data.set(data.subarray(i * columns, (i + 1) * columns), k * columns));
  return picked;
}

/** The first equation, in place. `marginOf` is given (A_c)⁻¹. False if A_c has become singular. */
function adjust(a: Block, set: readonly number[], marginOf: (inverse: Block) => Block): boolean {
  const current = submatrix(a, set);
  const [inverse, x] = divideDefinite(current, rowsOf(a, set)) ?? [];
  if (!inverse || !x) return false;
  const change = product(sum(marginOf(inverse), current, -1), x);
  withWorkspace(a.data.length + 2 * x.data.length, (space) => {
    const whole = space.load(a);
    addProduct(whole, 1, space.load(x).transposed(), space.load(change), 'upper');
    a.data.set(space.kernels.heap.subarray(mirrorUpper(whole).offset, whole.offset + a.data.length));
  });
  return true;
}

/**
 * One cycle through the sets, on A and its inverse in place. The steps of a batch run on its own small margin, and
 * reach the rest of A in one update: the result is the same, at the speed of the product kernel.
 */
export function cycle(a: Block, inverse: Block, batches: readonly Batch[], goal: Goal): boolean {
  return batches.every(({ variables, sets }) => {
    const margin = submatrix(a, variables);
    const step = ({ k, places }: Batch['sets'][number]) =>
      adjust(margin, places, (before) => {
        const [wanted, after] = goal(k, before);
        places.forEach((p, i) => {
          const row = variables[p] * a.columns;
          places.forEach((q, j) => (inverse.data[row + variables[q]] += after.get(i, j) - before.get(i, j)));
        });
        return wanted;
      });
    return sets.every(step) && adjust(a, variables, () => margin);
  });
}
