import { interpolateMagma, interpolateViridis } from 'd3-scale-chromatic';
import { escaped } from '../io/graph-svg.js';
import type { Marginals } from '../statistics/gmrf/marginals.js';
import type { Mesh } from '../statistics/mesh/mesh.js';
import type { PlanePoints } from './coordinates.js';

/** In pixels: the longer side of a map, the margin around it, and the height of its legend. */
const [SIDE, MARGIN, LEGEND] = [420, 30, 50];
const LEGEND_STEPS = 64;

function extentOf(values: readonly number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The mean and the standard deviation of a field on the vertices of a mesh, side by side, over the extent of the points. */
export function drawField(
  mesh: Mesh,
  { mean, variance }: Marginals,
  { points, unit }: PlanePoints,
  title: string,
): string {
  const [[left, right], [bottom, top]] = [0, 1].map((k) => extentOf(points.map((point) => point[k])));
  const longest = Math.max(right - left, top - bottom) || 1;
  const [width, height] = [right - left, top - bottom].map(
    (side) => Math.round(SIDE * Math.max(0.4, side / longest)) + 20,
  );
  const pixelOf = ([x, y]: readonly number[]) => [
    width / 2 + (SIDE * (x - (left + right) / 2)) / longest,
    height / 2 - (SIDE * (y - (bottom + top) / 2)) / longest,
  ];
  const pixels = mesh.vertices.map(pixelOf);
  const reaches = (corners: readonly number[], k: number, side: number) =>
    corners.some((v) => pixels[v][k] >= 0) && corners.some((v) => pixels[v][k] <= side);
  const shown = mesh.triangles.filter((corners) => reaches(corners, 0, width) && reaches(corners, 1, height));
  const write = (pixel: number[]) => pixel.map((value) => value.toFixed(1)).join(' ');
  const dots = points.map((point) => `M${write(pixelOf(point))}h0`).join('');

  function panel(
    place: number,
    name: string,
    values: Float64Array,
    colour: (share: number) => string,
  ): string {
    const levels = shown.map(([a, b, c]) => (values[a] + values[b] + values[c]) / 3);
    const [least, most] = extentOf(levels);
    const triangles = shown.map((corners, t) => {
      const fill = colour((levels[t] - least) / (most - least || 1));
      return `<path d="M${corners.map((v) => write(pixels[v])).join('L')}Z" fill="${fill}" stroke="${fill}"/>`;
    });
    const step = width / LEGEND_STEPS;
    const legend = Array.from(
      { length: LEGEND_STEPS },
      (_, k) =>
        `<rect x="${(k * step).toFixed(1)}" y="${height + 10}" width="${(step + 0.5).toFixed(1)}" height="12" fill="${colour(k / (LEGEND_STEPS - 1))}"/>`,
    );
    const ticks = ['start', 'middle', 'end'].map(
      (anchor, k) =>
        `<text x="${(k * width) / 2}" y="${height + 38}" text-anchor="${anchor}">${Number((least + (k * (most - least)) / 2).toPrecision(4))}</text>`,
    );
    return [
      `<g transform="translate(${MARGIN + place * (width + MARGIN)} ${MARGIN})"><text y="-8">${escaped(name)}</text>`,
      `<svg width="${width}" height="${height}">`,
      ...triangles,
      `<path d="${dots}" stroke="#fff" stroke-width="3" stroke-linecap="round"/></svg>`,
      ...legend,
      ...ticks,
      '</g>',
    ].join('\n');
  }
  const across = `${Number(((longest * width) / SIDE).toPrecision(3))} ${unit ?? 'units'} across`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * width + 3 * MARGIN} ${height + MARGIN + LEGEND}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    panel(0, `Mean of ${title}`, mean, interpolateViridis),
    panel(1, `Standard deviation (${across})`, variance.map(Math.sqrt), interpolateMagma),
    '</svg>\n',
  ].join('\n');
}
