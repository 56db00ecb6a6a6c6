// Which null directions the data cannot tell apart, and the exact constraints that settle them.
import { componentsOf, identityOrder, pick, rowOf, type SparseMatrix } from '../../algebra/index.js';
import { invalidInput, showList } from '../../core/errors.js';
import { selection, stack } from '../arithmetic/sparse.js';
import { echelonOf, exactRow } from '../gmrf/constraints/echelon.js';
import {
  type Basis,
  dependenciesOf,
  exactBasis,
  independentRows,
  mapBasis,
  unseenBy,
} from '../gmrf/constraints/null-space.js';
import type { Specification } from '../gmrf/specification.js';
import { sampled } from '../priors/prior.js';
import type { Prior } from './effects.js';

/** The indicator of each connected component that is a null vector of a prior. */
function nullLevels({ precision, nullSpace }: Specification): SparseMatrix {
  const { groupOf, count } = componentsOf(precision.pattern);
  const levels = selection(groupOf, count).transpose();
  const span = echelonOf(nullSpace.vectors);
  return pick(
    levels,
    identityOrder(count).filter((p) => span.spans(exactRow(levels, p))),
  );
}

const stackBases = (bases: Basis[]): Basis => ({
  vectors: stack(...bases.map(({ vectors }) => vectors)),
  sizes: stack(...bases.map(({ sizes }) => sizes)),
});

/**
 * The constraints that make each effect identifiable. If the fixed columns span an effect's constant, it sums to zero
 * on each connected component. Any other null direction stays free, unless the fixed columns or an earlier effect span
 * it too.
 */
export function identifyingRows(
  blocks: SparseMatrix[],
  fixedNames: readonly string[],
  priors: readonly Prior[],
): SparseMatrix[] {
  const columns = blocks.slice(0, fixedNames.length).map((column) => exactBasis(column.transpose()));
  const dependent = columns.length > 0 ? dependenciesOf(stackBases(columns)).vectors : undefined;
  if (dependent?.rows) {
    const names = Array.from(rowOf(dependent, 0).indices, (j) => fixedNames[j]);
    throw invalidInput(
      names.length > 1
        ? `The fixed columns ${showList(names)} are collinear on the rows that have a response; leave one out.`
        : `fixed.${names[0]} is zero on every row that has a response; leave it out.`,
    );
  }

  const images = [...columns];
  return priors.map(({ spec, size }, e) => {
    const own = spec.constraints.matrix;
    if (spec.nullSpace.vectors.rows === 0) return own;
    const turned = blocks[fixedNames.length + e].transpose();
    const level = mapBasis(exactBasis(sampled(size, [() => 1])), turned);
    const hasIntercept =
      columns.length > 0 && dependenciesOf(stackBases([...columns, level])).vectors.rows > 0;
    // The prior's own constraints may have settled a level already.
    const levels = nullLevels({ ...spec, nullSpace: unseenBy(own, spec.nullSpace) });
    const held = hasIntercept ? stack(own, levels) : own;

    const free = unseenBy(held, spec.nullSpace);
    const earlier = images.reduce((count, { vectors }) => count + vectors.rows, 0);
    images.push(mapBasis(free, turned));
    const { vectors: weights } = dependenciesOf(stackBases(images));
    const ownWeights = pick(
      weights,
      identityOrder(weights.rows),
      identityOrder(free.vectors.rows).map((k) => earlier + k),
    );
    return stack(held, independentRows(mapBasis(exactBasis(ownWeights), free.vectors).vectors));
  });
}
