// A mesh around points, from nested lattices of equilateral triangles: the finest covers the points, and each ring
// beyond has twice the spacing of the last. No angle is then under 30°, wherever the points lie.

import Delaunator from 'delaunator';
import { NONE, sumOf } from '../../algebra/index.js';
import { invalidInput, PathSumError } from '../../core/errors.js';
import { blurOf } from './points.js';
import type { Triangulation } from './triangulation.js';

/** A Matérn field on this many vertices has a factor of about the 4 GiB that a model may take. */
const MAX_VERTICES = 2_000_000;
/**
 * Each ring is about three of its triangles wide. The width is not a whole number, so that no vertex lies exactly on
 * the ring's edge.
 */
const RING_WIDTH = 2.9183;
/** The outline of the points is taken in this many directions, and across their longest. */
const DIRECTIONS = 24;
/** The height of a row of triangles. */
const ROW = Math.sqrt(3) / 2;

/** A convex polygon around the points: the largest x·cos + y·sin in each direction, from the first point on. */
type Outline = { cos: number; sin: number; reach: number }[];

function outlineOf(points: Float64Array): Outline {
  const reachOf = (angle: number) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    let reach = 0;
    for (let at = 0; at < points.length; at += 2)
      reach = Math.max(reach, (points[at] - points[0]) * cos + (points[at + 1] - points[1]) * sin);
    return { cos, sin, reach };
  };
  // The axis of the second moments about the first point is the line itself, where the points lie near one.
  let [along, across] = [0, 0];
  for (let at = 0; at < points.length; at += 2) {
    const [x, y] = [points[at] - points[0], points[at + 1] - points[1]];
    along += x * x - y * y;
    across += 2 * x * y;
  }
  const axis = Math.atan2(across, along) / 2;
  return [
    ...Array.from({ length: DIRECTIONS }, (_, k) => (2 * Math.PI * k) / DIRECTIONS),
    axis + Math.PI / 2,
    axis - Math.PI / 2,
  ].map(reachOf);
}

/** A lattice with `step` times the finest spacing, which reaches `width` beyond the outline. Lengths are in spacings. */
class Lattice {
  readonly firstRow: number;
  readonly lastRow: number;

  constructor(
    private readonly outline: Outline,
    readonly step: number,
    readonly width: number,
  ) {
    this.firstRow = Math.ceil(-(outline[(3 * DIRECTIONS) / 4].reach + width) / (ROW * step));
    this.lastRow = Math.floor((outline[DIRECTIONS / 4].reach + width) / (ROW * step));
  }

  /** The first and last i whose vertex, at x = step·(i + row/2), is in reach. */
  span(row: number): [first: number, last: number] {
    let [left, right] = [-Infinity, Infinity];
    for (const { cos, sin, reach } of this.outline) {
      const end = (reach + this.width - sin * row * ROW * this.step) / cos / this.step - row / 2;
      if (cos > 0) right = Math.min(right, end);
      else left = Math.max(left, end);
    }
    return [Math.ceil(left), Math.floor(right)];
  }

  /** The number of vertices, from a sample of the rows if they are many. */
  count(): number {
    const stride = Math.ceil((this.lastRow - this.firstRow + 1) / 1000);
    let count = 0;
    for (let row = this.firstRow; row <= this.lastRow; row += stride) {
      const [first, last] = this.span(row);
      count += stride * Math.max(0, last - first + 1);
    }
    return count;
  }
}

/** The rings out to the margin. The last reaches two triangles further, so that all triangles that are kept are whole. */
function latticesFor(outline: Outline, margin: number): Lattice[] {
  const lattices: Lattice[] = [];
  let [step, width] = [1, RING_WIDTH];
  for (; width + 2 * step < margin; step *= 2, width += RING_WIDTH * step)
    lattices.push(new Lattice(outline, step, width));
  return [...lattices, new Lattice(outline, step, margin + RING_WIDTH * step)];
}

/** The vertices of each lattice that the one before it lacks. */
function verticesOf(lattices: Lattice[]): Float64Array {
  const places: number[] = [];
  lattices.forEach((lattice, k) => {
    const [finer, { step }] = [lattices[k - 1], lattice];
    for (let row = lattice.firstRow; row <= lattice.lastRow; row++) {
      const [first, last] = lattice.span(row);
      const [from, to] =
        finer && 2 * row >= finer.firstRow && 2 * row <= finer.lastRow ? finer.span(2 * row) : [1, 0];
      for (let i = first; i <= last; i++)
        if (2 * i < from || 2 * i > to) places.push(step * (i + row / 2), step * row * ROW);
    }
  });
  return Float64Array.from(places);
}

function checkFineness(points: Float64Array, spacing: number, count: () => number): void {
  const vertices = Math.round(count());
  if (!(vertices <= MAX_VERTICES))
    throw new PathSumError(
      'LIMIT_EXCEEDED',
      `A spacing of ${spacing} would give about ${vertices} vertices, over the limit of ${MAX_VERTICES}; pass a larger one.`,
    );
  if (spacing < 1e5 * blurOf(points))
    throw invalidInput(
      `A spacing of ${spacing} is lost in the rounding of coordinates this large; subtract a point from all, or pass a larger one.`,
    );
}

export function triangulateAround(
  points: Float64Array,
  options: { spacing?: number; margin?: number },
): Triangulation {
  const outline = outlineOf(points);
  const diameter = Math.max(
    ...outline.slice(0, DIRECTIONS / 2).map(({ reach }, k) => reach + outline[k + DIRECTIONS / 2].reach),
  );
  const extent =
    diameter > 1e7 * blurOf(points)
      ? diameter
      : options.margin || 30 * (options.spacing ?? Math.max(1 / 30, 1e7 * blurOf(points)));
  // About a vertex a point, but from 30 to 300 across.
  const {
    spacing = extent / Math.min(300, Math.max(30, Math.sqrt(points.length / 2))),
    margin = extent / 2,
  } = options;
  const scaled = outline.map((side) => ({ ...side, reach: side.reach / spacing }));
  const lattices = latticesFor(scaled, margin / spacing);
  // Beyond 2⁵³ rows cannot be counted one by one. A quarter of each lattice is in the next one too.
  checkFineness(points, spacing, () =>
    extent / spacing > 1e12
      ? (extent / spacing) ** 2
      : sumOf(
          Float64Array.from(lattices, (lattice, k) => lattice.count() * (k + 1 < lattices.length ? 0.75 : 1)),
        ),
  );

  // Triangulating in lattice units gives the same triangles wherever the points are.
  const places = verticesOf(lattices);
  const { triangles } = new Delaunator(places);
  const { step } = lattices[lattices.length - 1];
  // Every point of a triangle is within 0.58 of its side from a vertex.
  const isNear = new Uint8Array(places.length / 2).map((_, v) =>
    Number(
      scaled.every(
        ({ cos, sin, reach }) =>
          places[2 * v] * cos + places[2 * v + 1] * sin - reach <= margin / spacing + 0.6183 * step,
      ),
    ),
  );

  const numberOf = new Int32Array(isNear.length).fill(NONE);
  const [corners, coordinates]: number[][] = [[], []];
  for (let at = 0; at < triangles.length; at += 3) {
    if (!isNear[triangles[at]] && !isNear[triangles[at + 1]] && !isNear[triangles[at + 2]]) continue;
    // Delaunator's triangles run clockwise when y points up.
    for (let k = 2; k >= 0; k--) {
      numberOf[triangles[at + k]] = 0;
      corners.push(triangles[at + k]);
    }
  }
  numberOf.forEach((mark, v) => {
    if (mark !== NONE)
      numberOf[v] =
        coordinates.push(points[0] + spacing * places[2 * v], points[1] + spacing * places[2 * v + 1]) / 2 -
        1;
  });
  return {
    coordinates: Float64Array.from(coordinates),
    corners: new Int32Array(corners).map((v) => numberOf[v]),
  };
}
