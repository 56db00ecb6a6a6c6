// Lemma 2 of Speed and Kiiveri. To give A the margin T on a set c while A⁻¹ changes only on c:
//
//     A ← A + Xᵀ·(T − A_c)·X,  with X = (A_c)⁻¹·A[c, ·]         (A⁻¹)_c ← (A⁻¹)_c + T⁻¹ − (A_c)⁻¹
//
// Both cyclic algorithms are this step, one on the covariance and the other on the precision.
import {
  addSymmetricProduct,
  type Block,
  identityOrder,
  type Packed,
  packedDivideDefinite,
  packedPick,
  packedProduct,
  packedSum,
  scatter,
} from '../../algebra/index.js';
import { gatherList } from '../../core/lists.js';

/** The margin that set number k should have, and its inverse, given the inverse of the one that it has. */
export type Goal = (k: number, inverse: Packed) => [margin: Packed, inverse: Packed];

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

/** The first equation, in place. `wanted` gives T from (A_c)⁻¹. False if A_c has become singular. */
function adjust(a: Packed, set: readonly number[], wanted: (inverse: Packed) => Packed): boolean {
  const [current, rows] = [packedPick(a, set, set), packedPick(a, set, identityOrder(a.columns))];
  const [inverse, x] = packedDivideDefinite(current, rows, null) ?? [];
  if (inverse && x)
    addSymmetricProduct(a, x, packedProduct(null, packedSum(wanted(inverse), current, -1), x, 1));
  return inverse !== undefined;
}

/**
 * One cycle through the sets, on A and its inverse in place. The steps of a batch run on its own small margin, and
 * reach the rest of A in one update: the result is the same, at the speed of the product kernel.
 */
export function cycle(a: Block, inverse: Block, batches: readonly Batch[], goal: Goal): boolean {
  return batches.every(({ variables, sets }) => {
    const margin = packedPick(a, variables, variables);
    const step = ({ k, places }: Batch['sets'][number]) =>
      adjust(margin, places, (before) => {
        const [[wanted, after], set] = [goal(k, before), gatherList(variables, places)];
        scatter(inverse, packedSum(after, before, -1), set, set);
        return wanted;
      });
    return sets.every(step) && adjust(a, variables, () => margin);
  });
}
