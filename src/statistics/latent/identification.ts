// Which flat directions the data cannot tell apart, and the exact constraints that settle them.
import {
  componentsOf,
  identityOrder,
  pick,
  rowOf,
  selection,
  type SparseMatrix,
  stack,
} from '../../algebra/index.js';
import { invalidInput, showList } from '../../core/errors.js';
import { echelonOf, exactRow } from '../gmrf/constraints/echelon.js';
import {
  type Basis,
  dependenciesOf,
  exactBasis,
  independentRows,
  mapBasis,
  unseenBy,
} from '../gmrf/constraints/null-space.js';
import type { Field } from '../gmrf/field.js';
import { sampled } from '../priors/prior.js';
import type { Prior } from './effects.js';

/** The indicator of each connected component along which a prior is flat. */
function flatLevels({ precision, nullSpace }: Field): SparseMatrix {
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
 * The rows that hold each effect at zero. One whose level the fixed columns can make sums to zero on each component.
 * Any other flat direction stays free, unless the columns or an earlier effect can make it too.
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
  return priors.map(({ field, size }, e) => {
    const own = field.constraints.matrix;
    if (field.nullSpace.vectors.rows === 0) return own;
    const turned = blocks[fixedNames.length + e].transpose();
    const level = mapBasis(exactBasis(sampled(size, [() => 1])), turned);
    const hasIntercept =
      columns.length > 0 && dependenciesOf(stackBases([...columns, level])).vectors.rows > 0;
    // The prior's own constraints may have settled a level already.
    const levels = flatLevels({ ...field, nullSpace: unseenBy(own, field.nullSpace) });
    const held = hasIntercept ? stack(own, levels) : own;

    const free = unseenBy(held, field.nullSpace);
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
