import { add, assemble, diagonalMatrix, type SparseMatrix } from '../../algebra/index.js';
import { nextCorner, type Triangulation, twiceArea } from './triangulation.js';

/** The matrices of linear finite elements. */
export interface Elements {
  /** C: each vertex has a third of the area of its triangles. */
  readonly masses: Float64Array;
  /** G: each triangle adds eᵢ·eⱼ / (4·area), with eᵢ the side opposite vertex i. */
  readonly stiffness: SparseMatrix;
}

export function elementsOf({ coordinates, corners }: Triangulation): Elements {
  const size = coordinates.length / 2;
  const [masses, diagonal] = [new Float64Array(size), new Float64Array(size)];
  const next = corners.map((_, at) => corners[nextCorner(at)]);
  // The entry of the side from each corner to the next. Rows add up to zero, which gives the diagonal.
  const entries = new Float64Array(corners.length).map((_, at) => {
    const [a, b, c] = [corners[at], next[at], next[nextCorner(at)]];
    const [x, y] = [coordinates[2 * c], coordinates[2 * c + 1]];
    const area = twiceArea(coordinates, x, y, a, b) / 2;
    const entry =
      -(
        (coordinates[2 * a] - x) * (coordinates[2 * b] - x) +
        (coordinates[2 * a + 1] - y) * (coordinates[2 * b + 1] - y)
      ) /
      (4 * area);
    masses[a] += area / 3;
    diagonal[a] -= entry;
    diagonal[b] -= entry;
    return entry;
  });
  const oneWay = assemble(size, size, corners, next, entries);
  return { masses, stiffness: add(add(oneWay, oneWay.transpose()), diagonalMatrix(diagonal)) };
}
