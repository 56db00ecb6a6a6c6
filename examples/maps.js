import { geoAlbersUsa, geoPath } from 'd3-geo';
import { interpolatePuBu, interpolateYlOrRd } from 'd3-scale-chromatic';

const [WIDTH, HEIGHT, LEGEND_WIDTH] = [600, 450, 300];
const PALETTES = [interpolateYlOrRd, interpolatePuBu];

const escape = (text) => String(text).replace(/[<>&"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Values beyond the ends take the colours of the ends. */
function legend(ticks, palette, id) {
  const stops = Array.from(
    { length: 11 },
    (_, k) => `<stop offset="${k / 10}" stop-color="${palette(k / 10)}"/>`,
  );
  const labels = ticks.map((tick, k) => {
    const sign = k === 0 ? '≤' : k === ticks.length - 1 ? '≥' : '';
    return `<text x="${(LEGEND_WIDTH * k) / (ticks.length - 1)}" y="28">${sign}${tick}</text>`;
  });
  return `<g transform="translate(${(WIDTH - LEGEND_WIDTH) / 2} ${HEIGHT - 40})" font-size="14">
<linearGradient id="${id}">${stops.join('')}</linearGradient>
<rect width="${LEGEND_WIDTH}" height="12" fill="url(#${id})"/>${labels.join('')}</g>`;
}

/** Panels side by side, as SVG. Each has a title, values, and evenly spaced ticks; `draw` gets their colours. */
function drawPanels(panels, draw) {
  const parts = panels.map(({ title, values, ticks }, p) => {
    const palette = PALETTES[Math.min(p, 1)];
    const colour = (value) =>
      palette(Math.max(0, Math.min(1, (value - ticks[0]) / (ticks.at(-1) - ticks[0]))));
    return `<g transform="translate(${p * WIDTH})">
      <text x="${WIDTH / 2}" y="26" font-size="18">${escape(title)}</text>
      ${draw(Array.from(values, colour)).join('\n')}
      ${legend(ticks, palette, `legend${p}`)}</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${panels.length * WIDTH} ${HEIGHT}" font-family="sans-serif" text-anchor="middle">
    <rect width="100%" height="100%" fill="white"/>
    ${parts.join('\n')}
  </svg>\n`;
}

/** A value for each shape of a map of the United States. */
export function drawMaps(shapes, borders, panels) {
  const path = geoPath(
    geoAlbersUsa()
      .scale(750)
      .translate([WIDTH / 2 + 10, 215]),
  ).digits(1);
  return drawPanels(panels, (colours) => [
    ...shapes.map((shape, i) => `<path d="${path(shape) ?? ''}" fill="${colours[i]}"/>`),
    `<path d="${path(borders)}" fill="none" stroke="#333" stroke-width="0.4"/>`,
  ]);
}

/** A square cell around each of some evenly spaced points, and a dot on each mark. */
export function drawCells(cells, marks, panels) {
  const [[left, right], [bottom, top]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((end) => end(...cells.map((cell) => cell[axis]))),
  );
  const unit = Math.min((WIDTH - 60) / (right - left), (HEIGHT - 110) / (top - bottom));
  const place = ([x, y]) =>
    [WIDTH / 2 + unit * (x - (left + right) / 2), 48 + unit * (top - y)].map((value) => value.toFixed(1));
  const side = unit * Math.hypot(cells[1][0] - cells[0][0], cells[1][1] - cells[0][1]) + 0.3;
  return drawPanels(panels, (colours) => [
    ...cells.map(
      (cell, k) =>
        `<path d="M${place(cell).join(' ')}m${-side / 2} 0h${side}" stroke="${colours[k]}" stroke-width="${side}" shape-rendering="crispEdges"/>`,
    ),
    ...marks.map((mark) => `<circle r="1.3" transform="translate(${place(mark).join(' ')})"/>`),
  ]);
}

/** Points on a square lattice over the bounding box of others, this many across. */
export function latticeOver(points, count) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const step = (Math.max(...xs) - Math.min(...xs)) / (count - 1);
  const along = (values) =>
    Array.from(
      { length: Math.round((Math.max(...values) - Math.min(...values)) / step) + 1 },
      (_, k) => Math.min(...values) + k * step,
    );
  return along(ys).flatMap((y) => along(xs).map((x) => [x, y]));
}
