import Flatbush from 'flatbush';
import { type SparseMatrix, sumOf } from '../../algebra/index.js';
import { Assembly } from '../arithmetic/sparse.js';
import { badItem, blurOf } from './points.js';
import { distance, type Triangulation, twiceArea } from './triangulation.js';

/** Finds the triangle of a point through a tree of bounding boxes, which bears any grading of the mesh. */
export class Locator {
  readonly #boxes: Flatbush;
  readonly #blur: number;

  constructor(private readonly mesh: Triangulation) {
    const { coordinates, corners } = mesh;
    const blur = (this.#blur = blurOf(coordinates));
    this.#boxes = new Flatbush(corners.length / 3, 8);
    for (let at = 0; at < corners.length; at += 3) {
      const [a, b, c] = [2 * corners[at], 2 * corners[at + 1], 2 * corners[at + 2]];
      const end = (pick: typeof Math.min, axis: number) =>
        pick(coordinates[a + axis], coordinates[b + axis], coordinates[c + axis]);
      this.#boxes.add(
        end(Math.min, 0) - blur,
        end(Math.min, 1) - blur,
        end(Math.max, 0) + blur,
        end(Math.max, 1) + blur,
      );
    }
    this.#boxes.finish();
  }

  /** One row for each point, with its barycentric weights. */
  projector(points: Float64Array): SparseMatrix {
    const { coordinates, corners } = this.mesh;
    const rows = new Assembly();
    const shares = new Float64Array(3);
    for (let i = 0; 2 * i < points.length; i++) {
      const [x, y] = [points[2 * i], points[2 * i + 1]];
      const t = this.#boxes.search(x, y, x, y).find((candidate) => this.#weigh(candidate, x, y, shares));
      if (t === undefined)
        throw badItem(
          i,
          `points[${i}], at (${x}, ${y}), lies outside the mesh; build the mesh around all points, or give it a wider margin.`,
        );
      for (let k = 0, total = sumOf(shares); k < 3; k++)
        if (shares[k] > 0) rows.add(i, corners[3 * t + k], shares[k] / total);
    }
    return rows.build(points.length / 2, coordinates.length / 2);
  }

  /** Whether the point is in the triangle. Each corner's share is the area across from it; within rounding of a side, 0. */
  #weigh(t: number, x: number, y: number, shares: Float64Array): boolean {
    const { coordinates, corners } = this.mesh;
    for (let k = 0; k < 3; k++) {
      const [b, c] = [corners[3 * t + ((k + 1) % 3)], corners[3 * t + ((k + 2) % 3)]];
      const area = twiceArea(coordinates, x, y, b, c);
      const slack = (this.#blur * distance(coordinates, b, c)) / 4;
      if (area < -slack) return false;
      shares[k] = area > slack ? area : 0;
    }
    return true;
  }
}
