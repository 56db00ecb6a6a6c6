import { blockPathSum } from 'pathsum';
import { byId, figure, tableRow } from './elements.js';

/** How much fits on the page: paths in the list, vertices in the drawing, and rows and columns of a block. */
const [SHOWN_PATHS, SHOWN_VERTICES, SHOWN_SIDE] = [50, 60, 6];
/** More operations than this would freeze the page for seconds. */
const MAX_FLOPS = 2e9;

function shape(name, attributes, text = '') {
  const element = document.createElementNS(byId('drawing').namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

function draw(graph, route) {
  if (graph.size > SHOWN_VERTICES) return;
  const places = Array.from({ length: graph.size }, (_, v) => [
    Math.sin((2 * Math.PI * v) / graph.size),
    -Math.cos((2 * Math.PI * v) / graph.size),
  ]);
  const radius = Math.min(0.16, 2.8 / graph.size);
  const line = (vertices, stroke, width) =>
    shape('polyline', {
      points: vertices.map((v) => places[v]).join(' '),
      stroke,
      'stroke-width': width,
      fill: 'none',
    });
  byId('drawing').replaceChildren(
    ...Array.from(graph.edges(), (edge) => line(edge, '#aaa', 0.02)),
    line(route, '#d33', 0.05),
    ...places.flatMap(([x, y], v) => [
      shape('circle', { cx: x, cy: y, r: radius, fill: route.includes(v) ? '#d33' : '#555' }),
      shape(
        'text',
        {
          transform: `translate(${x} ${y}) scale(${radius / 14})`,
          dy: 6,
          fill: 'white',
          'text-anchor': 'middle',
        },
        v,
      ),
    ]),
  );
}

/** The factors of a path or a cycle. They do not commute, and the first step is the rightmost. */
function productOf(vertices, isCycle) {
  const inverseAt = (k) => `Σ[${vertices[k]}${k > 0 ? ` ∖ ${vertices.slice(0, k).join(',')}` : ''}]`;
  const factors = vertices.flatMap((v, k) => [
    ...(k > 0 ? [`J[${v},${vertices[k - 1]}]`] : []),
    ...(isCycle && (k === 0 || k === vertices.length - 1) ? [] : [inverseAt(k)]),
  ]);
  const isNegative = (vertices.length % 2 === 0) !== isCycle;
  return (isNegative ? '−' : '') + factors.toReversed().join(' · ');
}

function showBlock(id, block) {
  byId(id).replaceChildren(
    ...block
      .to2DArray()
      .slice(0, SHOWN_SIDE)
      .map((row) => tableRow(...row.slice(0, SHOWN_SIDE).map(figure))),
  );
}

export function showPaths(matrix, partition, { blockGraph, flops }, row, column) {
  draw(blockGraph, []);
  if (flops > MAX_FLOPS)
    return void (byId('entry').textContent =
      'This partition is too costly to list its paths here; try another.');
  const inverse = blockPathSum(matrix, { partition });
  const [isCycle, options] = [row === column, { limit: SHOWN_PATHS }];
  const terms = [...(isCycle ? inverse.cycles(row, options) : inverse.paths(row, column, options))];
  const count = terms.length < SHOWN_PATHS ? terms.length : `${SHOWN_PATHS} or more`;
  byId('entry').textContent =
    `Block (${row}, ${column}) of the inverse is ${isCycle ? `the inverse of the sum over ${count} cycles` : `the sum over ${count} paths`}:`;
  showBlock('block', inverse.block(row, column));
  terms.forEach(({ vertices, value }, k) => {
    const line = byId('terms').appendChild(
      Object.assign(tableRow(vertices.join(' → '), productOf(vertices, isCycle)), { tabIndex: 0 }),
    );
    const choose = () => {
      draw(blockGraph, vertices);
      showBlock('term', value);
      for (const other of byId('terms').rows) other.classList.toggle('chosen', other === line);
    };
    for (const event of ['mouseenter', 'focus']) line.addEventListener(event, choose);
    if (k === Math.min(1, terms.length - 1)) choose();
  });
}
