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

/** Maps of the same shapes side by side, as SVG. Each panel has a title, a value a shape, and evenly spaced ticks. */
export function drawMaps(shapes, borders, panels) {
  const path = geoPath(
    geoAlbersUsa()
      .scale(750)
      .translate([WIDTH / 2 + 10, 215]),
  ).digits(1);
  const maps = panels.map(({ title, values, ticks }, p) => {
    const colour = (value) =>
      PALETTES[p](Math.max(0, Math.min(1, (value - ticks[0]) / (ticks.at(-1) - ticks[0]))));
    const areas = shapes.map((shape, i) => `<path d="${path(shape) ?? ''}" fill="${colour(values[i])}"/>`);
    return `<g transform="translate(${p * WIDTH})">
<text x="${WIDTH / 2}" y="26" font-size="18">${escape(title)}</text>
${areas.join('\n')}
<path d="${path(borders)}" fill="none" stroke="#333" stroke-width="0.4"/>
${legend(ticks, PALETTES[p], `legend${p}`)}</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${panels.length * WIDTH} ${HEIGHT}" font-family="sans-serif" text-anchor="middle">
<rect width="100%" height="100%" fill="white"/>
${maps.join('\n')}
</svg>\n`;
}
