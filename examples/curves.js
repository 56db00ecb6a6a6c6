import { schemeTableau10 } from 'd3-scale-chromatic';

const [LEFT, TOP, WIDTH, HEIGHT, DECADES] = [60, 40, 480, 280, 10];

/** Errors or residuals against iterations, on a logarithmic scale, as SVG. */
export function drawCurves(title, curves) {
  const longest = Math.max(...curves.map(({ residuals }) => residuals.length));
  const stride = longest > 250 ? 100 : 20;
  const last = stride * Math.ceil(longest / stride);
  const x = (iteration) => (LEFT + (WIDTH * iteration) / last).toFixed(1);
  const y = (residual) =>
    (TOP + (HEIGHT * Math.max(0, Math.min(DECADES, -Math.log10(residual)))) / DECADES).toFixed(1);
  const parts = [
    `<text x="${LEFT}" y="22" font-size="15">${title}</text>`,
    `<text x="${x(last / 2)}" y="${TOP + HEIGHT + 40}" text-anchor="middle">iterations</text>`,
  ];
  for (let decade = 0; decade <= DECADES; decade += 2)
    parts.push(
      `<path d="M${LEFT} ${y(10 ** -decade)}h${WIDTH}" stroke="#ddd"/>`,
      `<text x="${LEFT - 8}" y="${y(10 ** -decade)}" dy="4" text-anchor="end">${decade ? `1e-${decade}` : 1}</text>`,
    );
  for (let tick = 0; tick <= last; tick += stride)
    parts.push(`<text x="${x(tick)}" y="${TOP + HEIGHT + 20}" text-anchor="middle">${tick}</text>`);
  curves.forEach(({ name, residuals }, k) => {
    const points = Array.from(residuals, (residual, iteration) => `${x(iteration)},${y(residual)}`);
    const stroke = `stroke="${schemeTableau10[k]}" stroke-width="2" fill="none"`;
    parts.push(
      `<polyline points="${points.join(' ')}" ${stroke}/>`,
      `<path d="M${LEFT + WIDTH + 15} ${TOP + 10 + 22 * k}h20" ${stroke}/>`,
      `<text x="${LEFT + WIDTH + 42}" y="${TOP + 14 + 22 * k}">${name}</text>`,
    );
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 370" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>\n${parts.join('\n')}\n</svg>\n`;
}
