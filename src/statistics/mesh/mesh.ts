import type { DenseLike, SparseMatrix } from '../../algebra/index.js';
import { checkOptions, checkPositive } from '../../core/arguments.js';
import { invalidInput, show } from '../../core/errors.js';
import { Memo } from '../../core/memo.js';
import { triangulateAround } from './around.js';
import { checkPoints, type Points } from './points.js';
import { Locator } from './projector.js';
import { checkTriangulation, type Triangulation } from './triangulation.js';

/**
 * The options of {@link Mesh.around}, in the unit of the coordinates.
 * @category Meshes
 */
export interface MeshOptions {
  /** The side of a triangle among the points: a fifth of the range or less. By default 1/30 to 1/300 of their extent. */
  spacing?: number;
  /** How far the mesh reaches beyond them: about one range. By default half of their extent. */
  margin?: number;
}

/** The vertices and triangles of a mesh, for the layers above. The package does not export this. */
export let triangulationOf: (mesh: Mesh) => Triangulation;

function frozenRows<Row>(values: ArrayLike<number>, width: number): readonly Row[] {
  return Object.freeze(
    Array.from(
      { length: values.length / width },
      (_, i) => Object.freeze(Array.from({ length: width }, (_, k) => values[width * i + k])) as Row,
    ),
  );
}

/**
 * Immutable triangles in the plane. Longitude and latitude would be taken as plane coordinates, which stretches east
 * and west: project them first, or for a small region multiply longitude by the cosine of the latitude.
 *
 * @example
 * ```js
 * import { Mesh } from 'pathsum';
 *
 * const mesh = Mesh.of([[0, 0], [2, 0], [0, 2]], [[0, 1, 2]]);
 * mesh.projector([[0.5, 1]]).to2DArray(); // → [[0.25, 0.25, 0.5]]
 * ```
 * @category Meshes
 */
export class Mesh {
  /** @internal */
  readonly memo: Memo<Mesh> = new Memo<Mesh>(this);
  /** The number of vertices. */
  readonly size: number;
  readonly #triangulation: Triangulation;
  #locator?: Locator;
  #vertices?: readonly (readonly [number, number])[];
  #triangles?: readonly (readonly [number, number, number])[];

  private constructor(triangulation: Triangulation) {
    this.#triangulation = triangulation;
    this.size = triangulation.coordinates.length / 2;
  }

  static {
    triangulationOf = (mesh) => {
      if (mesh instanceof Mesh) return mesh.#triangulation;
      throw invalidInput(`The mesh is ${show(mesh)}; use Mesh.around or Mesh.of.`);
    };
  }

  /** A mesh that was made elsewhere. Each triangle is three vertices, counted from 0, either way round. */
  static of(vertices: Points, triangles: DenseLike): Mesh {
    return new Mesh(checkTriangulation(vertices, triangles));
  }

  /**
   * Even triangles over the convex outline of the points, which grow coarser through the margin. The points are not
   * its vertices, so they may repeat or lie on a line.
   * @throws `LIMIT_EXCEEDED` past two million vertices.
   */
  static around(points: Points, options: MeshOptions = {}): Mesh {
    const { spacing, margin } = checkOptions(options, ['spacing', 'margin']);
    if (spacing !== undefined) checkPositive(spacing, 'spacing');
    if (margin !== undefined && margin !== 0) checkPositive(margin, 'margin');
    const coordinates = checkPoints(points, 'points');
    if (coordinates.length === 0) throw invalidInput('There are no points; pass at least one.');
    return new Mesh(triangulateAround(coordinates, options));
  }

  /** x and y of each vertex. */
  get vertices(): readonly (readonly [number, number])[] {
    return (this.#vertices ??= frozenRows(this.#triangulation.coordinates, 2));
  }

  /** The vertices of each triangle, anticlockwise. */
  get triangles(): readonly (readonly [number, number, number])[] {
    return (this.#triangles ??= frozenRows(this.#triangulation.corners, 3));
  }

  /** The matrix that interpolates values at the vertices linearly, with a row for each point. */
  projector(points: Points): SparseMatrix {
    return (this.#locator ??= new Locator(this.#triangulation)).projector(checkPoints(points, 'points'));
  }
}
