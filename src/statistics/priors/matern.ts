// Lindgren, Rue and Lindström, "An Explicit Link between Gaussian Fields and Gaussian Markov Random Fields". With
// κ = √8 / range and K = κ²·C + G, the precision for smoothness 1 is K·C⁻¹·K / (4π·κ²·sd²).
import { add, addScaled, Analyses, diagonalMatrix, scale, sparseOf } from '../../algebra/index.js';
import { checkOptions, checkPositive } from '../../core/arguments.js';
import { type Gmrf, gmrfOf } from '../gmrf/gmrf.js';
import { specificationOf } from '../gmrf/specification.js';
import { precisionOf } from '../gmrf/terms.js';
import { elementsOf } from '../mesh/elements.js';
import { type Mesh, triangulationOf } from '../mesh/mesh.js';

/** What all fields on one mesh share. K·C⁻¹·K is κ⁴·C + 2κ²·G + G·C⁻¹·G, whose three parts lie on one pattern. */
function prepare(mesh: Mesh) {
  const { masses, stiffness } = elementsOf(triangulationOf(mesh));
  const squared = precisionOf({ rows: stiffness, factors: masses.map((mass) => 1 / mass) });
  const parts = [diagonalMatrix(masses), stiffness].map((part) => add(part, squared, 0).values);
  return { masses, stiffness, squared, parts, analyses: new Analyses() };
}

/**
 * The Matérn field of smoothness 1 at the vertices of a mesh. Its variance doubles at the edge of the mesh, which
 * should therefore lie about one range beyond the data.
 *
 * @example
 * ```js
 * import { matern, Mesh } from 'pathsum';
 *
 * const mesh = Mesh.around([[0, 0], [1, 1]], { spacing: 0.05, margin: 2 });
 * const [variance] = matern(mesh, { range: 1, sd: 3 }).varianceOf(mesh.projector([[0.5, 0.5]]));
 * Math.round(Math.sqrt(variance)); // → 3
 * ```
 * @category Meshes
 */
export function matern(
  mesh: Mesh,
  parameters:
    | {
        /** The distance at which the correlation has fallen to 0.14. */
        range: number;
        /** The standard deviation at a point. */
        sd: number;
      }
    | Record<string, number>,
): Gmrf {
  const { range, sd } = checkOptions(parameters, ['range', 'sd']);
  const kappaSquared = 8 / checkPositive(range, 'range') ** 2;
  const factor = 1 / (4 * Math.PI * kappaSquared * checkPositive(sd, 'sd') ** 2);
  // This refuses what is not a mesh.
  triangulationOf(mesh);
  const { masses, stiffness, squared, parts, analyses } = mesh.memo.get(prepare);

  const term = {
    rows: add(stiffness, diagonalMatrix(masses), kappaSquared),
    factors: masses.map((mass) => factor / mass),
  };
  const values = scale(
    addScaled(addScaled(squared.values.slice(), 2 * kappaSquared, parts[1]), kappaSquared ** 2, parts[0]),
    factor,
  );
  return gmrfOf({
    ...specificationOf([term], undefined, sparseOf(mesh.size, squared.pattern, values, true)),
    analyses,
  });
}
