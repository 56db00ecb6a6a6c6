import { complementOf, compress, type DenseLike, denseSource, NONE } from '../../algebra/index.js';
import { isIndex } from '../../core/arguments.js';
import { invalidInput, showList } from '../../core/errors.js';
import { badItem, blurOf, checkPoints, type Points } from './points.js';

export interface Triangulation {
  /** x and y of each vertex in turn. */
  readonly coordinates: Float64Array;
  /** Three vertices for each triangle, anticlockwise. */
  readonly corners: Int32Array;
}

/** Twice the area of the triangle from a point to two vertices, positive if anticlockwise. Only differences enter. */
export function twiceArea(coordinates: Float64Array, x: number, y: number, b: number, c: number): number {
  return (
    (coordinates[2 * b] - x) * (coordinates[2 * c + 1] - y) -
    (coordinates[2 * b + 1] - y) * (coordinates[2 * c] - x)
  );
}

export function distance(coordinates: Float64Array, a: number, b: number): number {
  return Math.sqrt(
    (coordinates[2 * a] - coordinates[2 * b]) ** 2 + (coordinates[2 * a + 1] - coordinates[2 * b + 1]) ** 2,
  );
}

/** The corner after this one in its triangle. */
export function nextCorner(at: number): number {
  return at % 3 === 2 ? at - 2 : at + 1;
}

export function checkTriangulation(vertices: Points, triangles: DenseLike): Triangulation {
  const coordinates = checkPoints(vertices, 'vertices');
  const { rows, columns, get } = denseSource(triangles, 'triangles');
  if (rows === 0 || columns !== 3)
    throw invalidInput(`triangles has ${rows} rows of ${columns}; pass at least one, of three vertices.`);
  const [size, corners, blur] = [coordinates.length / 2, new Int32Array(3 * rows), blurOf(coordinates)];
  for (let t = 0; t < rows; t++) {
    const [a, b, c] = [get(t, 0), get(t, 1), get(t, 2)];
    if (![a, b, c].every((v) => isIndex(v, size)))
      throw badItem(
        t,
        `triangles[${t}] has the vertices ${showList([a, b, c])}; pass whole numbers from 0 to ${size - 1}.`,
      );
    const area = twiceArea(coordinates, coordinates[2 * a], coordinates[2 * a + 1], b, c);
    if (!(Math.abs(area) > blur * (distance(coordinates, a, b) + distance(coordinates, a, c))))
      throw badItem(t, `triangles[${t}] has no area: its vertices lie on one line. Leave it out.`);
    corners.set(area > 0 ? [a, b, c] : [a, c, b], 3 * t);
  }
  const [unused] = complementOf(corners, size);
  if (unused !== undefined) throw badItem(unused, `vertices[${unused}] is in no triangle; leave it out.`);

  // Neighbours run along their common side in opposite directions.
  const { slot } = compress(
    size,
    size,
    corners,
    corners.map((_, at) => corners[nextCorner(at)]),
  );
  const ownerOf = new Int32Array(slot.length).fill(NONE);
  slot.forEach((side, at) => {
    const t = Math.floor(at / 3);
    if (ownerOf[side] !== NONE)
      throw badItem(t, `triangles[${t}] overlaps triangles[${ownerOf[side]}]; leave one out.`);
    ownerOf[side] = t;
  });
  return { coordinates, corners };
}
