import { type DenseLike, denseSource, maxNorm } from '../../algebra/index.js';
import { invalidInput, PathSumError, show } from '../../core/errors.js';

/**
 * Points of the plane: a list of pairs [x, y], or a matrix of two columns.
 * @category Meshes
 */
export type Points = DenseLike;

/** x and y of each point in turn. */
export function checkPoints(points: Points, name: string): Float64Array {
  const { rows, columns, get } = denseSource(points, name);
  if (rows > 0 && columns !== 2)
    throw invalidInput(`${name} has ${columns} coordinates a point; pass pairs [x, y].`);
  const coordinates = new Float64Array(2 * rows);
  for (let at = 0; at < coordinates.length; at++) {
    const value = get(at >> 1, at & 1);
    if (!Number.isFinite(value))
      throw badItem(at >> 1, `${name}[${at >> 1}] has the coordinate ${show(value)}; pass finite numbers.`);
    coordinates[at] = value;
  }
  return coordinates;
}

export function badItem(index: number, message: string): PathSumError {
  return new PathSumError('INVALID_INPUT', message, { indices: [index] });
}

/** How far the rounding of a few operations can move a point with coordinates this large. */
export function blurOf(coordinates: Float64Array): number {
  return 8 * Number.EPSILON * maxNorm(coordinates);
}
