// One term of Theorem 2. For the simple path v₀, v₁, …, vₗ, with g(S, v) = E(S, v, v):
//
//     (−1)ˡ · g(V∖{v₀…vₗ₋₁}, vₗ)·J[vₗ, vₗ₋₁] ⋯ g(V∖{v₀}, v₁)·J[v₁, v₀] · g(V, v₀)
//
// A sweep towards v₀ has every such g among its states.
import type { Sum } from './arithmetic.js';
import { type Column, entryOf } from './states.js';
import type { Sweep } from './sweep.js';

/** The factors of all steps of `path`, times `first` if there is one. */
function walk<T>(sweep: Sweep<T>, path: readonly number[], first?: T): Sum<T> {
  const { matrix, arithmetic, components } = sweep;
  let product: Sum<T> | undefined = first;
  let column: Column<T> | undefined;
  for (let k = 1; k < path.length; k++) {
    const [u, v] = [path[k - 1], path[k]];
    const component = sweep.cyclic.get(components.componentOf[v]);
    let g: Sum<T> = sweep.pivotInverse[v];
    if (component) {
      const place = component.placeOf.get(v)!;
      const staysInComponent = components.componentOf[u] === components.componentOf[v];
      column = staysInComponent
        ? column!.steps.find((step) => step.vertex === place)!
        : component.columns[place];
      g = entryOf(column, place);
    }
    const weight = matrix.at(v, u);
    product = arithmetic.minus(null, g, product === undefined ? weight : arithmetic.times(weight, product));
  }
  return product ?? null;
}

/** A path's share of Σ[vₗ, v₀]. */
export function pathTerm<T>(sweep: Sweep<T>, path: readonly number[]): Sum<T> {
  return walk(sweep, path, sweep.pivotInverse[path[0]]);
}

/** A cycle's share of Σ[v₀, v₀]⁻¹. It ends with v₀ again. */
export function cycleTerm<T>(sweep: Sweep<T>, cycle: readonly number[]): Sum<T> {
  const closing = sweep.matrix.at(cycle[0], cycle[cycle.length - 2]);
  return cycle.length === 2 ? closing : sweep.arithmetic.times(closing, walk(sweep, cycle.slice(0, -1)));
}
