import { checkOptions, checkSize } from '../../core/arguments.js';
import { invalidInput } from '../../core/errors.js';
import { Assembly } from '../arithmetic/sparse.js';
import { independentRows } from '../gmrf/constraints/null-space.js';
import type { Gmrf } from '../gmrf/gmrf.js';
import { laplacianPrior } from './besag.js';
import { prior, type PriorOptions, sampled, wholeSquares } from './prior.js';

function checkGrid(rows: number, columns: number): number {
  return checkSize(checkSize(rows, 'rows', 1) * checkSize(columns, 'columns', 1), 'rows × columns');
}

/**
 * {@link besag} on a grid, whose cell (r, c) is variable r·columns + c. Its density is constant along constants.
 * @category Models
 */
export function thinMembrane(rows: number, columns: number, options: PriorOptions = {}): Gmrf {
  const size = checkGrid(rows, columns);
  const start = new Int32Array(size + 1);
  const neighbors = new Int32Array(2 * (2 * size - rows - columns));
  for (let v = 0, end = 0; v < size; start[++v] = end) {
    if (v >= columns) neighbors[end++] = v - columns;
    if (v % columns > 0) neighbors[end++] = v - 1;
    if ((v + 1) % columns > 0) neighbors[end++] = v + 1;
    if (v + columns < size) neighbors[end++] = v + columns;
  }
  return laplacianPrior({ size, start, neighbors }, options);
}

/**
 * A grid that bends little: the energy is Σ (xₛₛ² + 2·xₛₜ² + xₜₜ²) in second differences. Cell (r, c) is variable
 * r·columns + c. Its density is constant along planes.
 * @category Models
 */
export function thinPlate(rows: number, columns: number, options: PriorOptions = {}): Gmrf {
  const size = checkGrid(rows, columns);
  if (size < 3) throw invalidInput(`A grid of ${rows}×${columns} cannot bend; pass at least 3 cells.`);
  const differences = new Assembly();
  let count = 0;
  const put = (v: number, offsets: number[], weights: number[]) => {
    offsets.forEach((offset, k) => differences.add(count, v + offset, weights[k]));
    count++;
  };
  for (let v = 0; v < size; v++) {
    const [right, below] = [columns - 1 - (v % columns), rows - 1 - Math.floor(v / columns)];
    if (right > 1) put(v, [0, 1, 2], [1, -2, 1]);
    if (below > 1) put(v, [0, columns, 2 * columns], [1, -2, 1]);
    // Twice, since a weight of √2 would round.
    for (let twice = 0; twice < 2 && right > 0 && below > 0; twice++)
      put(v, [0, 1, columns, columns + 1], [1, -1, -1, 1]);
  }
  const planes = independentRows(
    sampled(size, [() => 1, (v) => v % columns, (v) => Math.floor(v / columns)]),
  );
  return prior(
    wholeSquares(differences.build(count, size)),
    { nullVectors: planes },
    checkOptions(options, ['precision', 'scale']),
  );
}
