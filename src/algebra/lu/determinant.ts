import { isRefusal } from '../../core/errors.js';
import { identityOrder } from '../graph/adjacency.js';
import { balance } from '../numerics/balance.js';
import { checkDerivatives } from '../numerics/determinant.js';
import { unitScales } from '../numerics/scaling.js';
import { rowsOfBlock, THRESHOLD_PIVOTS } from '../rings/blocks.js';
import { determinantWithoutDivision } from '../rings/division-free.js';
import { tryInverse } from '../rings/elimination.js';
import { CompressedRows } from '../sparse/compressed-rows.js';
import { type EliminationOptions, planLu } from './analysis.js';
import { joinResidue } from './coprime.js';
import { eliminateLu, nonzeroPart } from './driver.js';
import { SparseLu } from './factor.js';
import { bySuitableMethod } from './in-ring.js';

/**
 * The determinant over a commutative ring in which it need not be zero when the matrix has no inverse: it may be a zero
 * divisor, or a dual number with a derivative. It is the product of the pivots and of the determinant of what has none.
 */
function determinantByElimination<T>(given: CompressedRows<T>, options: EliminationOptions): T | undefined {
  const matrix = nonzeroPart(given);
  const { ring, size } = matrix;
  const outcome = balance(matrix);
  const balanced = isRefusal(outcome) ? undefined : outcome;
  // A matching sees only the values of dual numbers, so for those a failure proves nothing about the derivatives.
  if (!balanced && !ring.partNorms) return ring.zero(1, 1);
  const analysis = planLu(matrix, balanced?.columnOfRow ?? identityOrder(size), options).complete();
  const parts = eliminateLu(
    matrix,
    balanced?.scalesFor(matrix) ?? unitScales(size),
    analysis,
    options,
    THRESHOLD_PIVOTS,
  );
  const { remainders, failure, isUnfinished } = parts.tree;
  if (isUnfinished) return failure && ring.zero(1, 1);
  // A ring says that an element has no inverse by throwing, so an inv that throws even for 1 has a fault.
  if (failure && tryInverse(ring, ring.one(1)).inverse === undefined) throw failure.cause;
  const rest = [...remainders.values()].map((block) =>
    determinantWithoutDivision(ring, rowsOfBlock(parts.blocks, block)),
  );
  if (rest.some((value) => ring.isZero(value))) return ring.zero(1, 1);

  return checkDerivatives(
    ring,
    rest.reduce((product, value) => ring.mul(product, value), new SparseLu(parts).determinant().value()),
  );
}

/** The determinant over a ring that is exact or has derivatives. */
export function determinantByLu<T>(matrix: CompressedRows<T>, options: EliminationOptions): T {
  const found = bySuitableMethod<T, T>(matrix, options, {
    direct: (settled) => determinantByElimination(matrix, settled),
    byPrimes: (factor) => factor.determinant().value(),
    byParts: (parts, residues) =>
      joinResidue(
        matrix.ring,
        parts,
        residues.map((part) => determinantByLu(part, options)),
      ),
  });
  return isRefusal(found) ? matrix.ring.zero(1, 1) : found;
}
