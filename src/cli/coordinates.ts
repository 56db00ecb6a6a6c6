// The points of --coordinates, on a plane.
import { invalidInput } from '../core/errors.js';
import { report } from './progress.js';

const LONGITUDE = /(^|[^a-z])(lon|lng|long)($|[^a-z])|longitude/i;
const LATITUDE = /(^|[^a-z])lat($|[^a-z])|latitude/i;
/** In km. */
const EARTH_RADIUS = 6371.0088;
/** At this angle from the centre, in radians, the projection stretches distances by a fifth. */
const FARTHEST = 1;

export interface PlanePoints {
  readonly points: number[][];
  /** 'km' if degrees were projected. */
  readonly unit?: string;
}

/** Columns that are named as longitude and latitude are projected about their centre, keeping distances from it. */
export async function planePoints(names: string[], columns: number[][]): Promise<PlanePoints> {
  const [east, north] = [LONGITUDE, LATITUDE].map((pattern) => names.findIndex((name) => pattern.test(name)));
  if (east < 0 || north !== 1 - east) return { points: columns[0].map((x, i) => [x, columns[1][i]]) };
  const places = columns[east].map((longitude, i): [number, number] => [longitude, columns[north][i]]);
  const bad = places.find(([longitude, latitude]) => Math.abs(longitude) > 360 || Math.abs(latitude) > 90);
  if (bad)
    throw invalidInput(
      `(${bad.join(', ')}) is no ${names[east]} and ${names[north]} in degrees; correct it, or rename the columns if they are on a plane.`,
    );

  const { geoAzimuthalEquidistant, geoCentroid, geoDistance } = await import('d3-geo');
  const centre = geoCentroid({ type: 'MultiPoint', coordinates: places });
  if (!places.every((place) => geoDistance(place, centre) <= FARTHEST))
    throw invalidInput(
      `The points lie over ${Math.round(FARTHEST * EARTH_RADIUS)} km from their centre, which no plane holds; fit the regions apart.`,
    );
  const project = geoAzimuthalEquidistant()
    .rotate([-centre[0], -centre[1]])
    .scale(EARTH_RADIUS)
    .translate([0, 0])
    .reflectY(true);
  report(
    `${names[east]} and ${names[north]} are taken as degrees, and projected about ${centre.map((angle) => angle.toFixed(2)).join(', ')}. The range is in km.`,
  );
  return { points: places.map((place) => project(place)!), unit: 'km' };
}
