// Both cyclic algorithms give a matrix A some margins in turn, one on the covariance and the other on the precision.
// When A gets the margin T on a set c, its inverse changes only there (Speed and Kiiveri, Lemma 2):
//
//     (A⁻¹)_c ← (A⁻¹)_c + T⁻¹ − (A_c)⁻¹
import {
  adjustMargins,
  type Block,
  type MarginStep,
  type Packed,
  packedSum,
  scatter,
} from '../../algebra/index.js';

/** The margin that set number k should have, and its inverse, given the inverse of the one that it has. */
export type Goal = (k: number, inverse: Packed) => [margin: Packed, inverse: Packed];

/** An update of this rank runs at nearly the full speed of the product kernel. */
const BATCH_SIZE = 32;

/** A function that runs one cycle through the sets, on A and its inverse in place. It returns false at a breakdown. */
export function cycleThrough(sets: readonly number[][], a: Block, inverse: Block, goal: Goal): () => boolean {
  const batches: { variables: number[]; steps: MarginStep[] }[] = [];
  sets.forEach((set, k) => {
    const last = batches.at(-1);
    if (!last || new Set([...last.variables, ...set]).size > BATCH_SIZE)
      batches.push({ variables: [], steps: [] });
    const { variables, steps } = batches[batches.length - 1];
    steps.push({
      set: set.map((v) => (variables.includes(v) ? variables.indexOf(v) : variables.push(v) - 1)),
      wanted(before) {
        const [margin, after] = goal(k, before);
        scatter(inverse, packedSum(after, before, -1), set, set);
        return margin;
      },
    });
  });
  return () => adjustMargins(a, batches);
}
