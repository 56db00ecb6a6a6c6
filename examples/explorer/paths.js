import { pathSum, PathSumError, realRing, RingMatrix } from 'pathsum';
import { byId, figure, tableRow } from './elements.js';

const range = (count) => [...new Array(count).keys()];
const onCircle = (count) =>
  range(count).map((v) => [Math.sin((2 * Math.PI * v) / count), -Math.cos((2 * Math.PI * v) / count)]);

/** The places of the vertices, and whether two are joined. */
const GRAPHS = {
  '5-cycle': [onCircle(5), (i, j) => [1, 4].includes(Math.abs(i - j))],
  'chain of 5': [range(5).map((v) => [v / 2 - 1, 0]), (i, j) => Math.abs(i - j) === 1],
  'complete on 4': [onCircle(4), (i, j) => i !== j],
  '3×3 grid': [
    range(9).map((v) => [(v % 3) - 1, Math.floor(v / 3) - 1]),
    (i, j) => Math.abs(i - j) === 3 || (Math.abs(i - j) === 1 && Math.max(i, j) % 3 > 0),
  ],
};

function shape(name, attributes, text = '') {
  const element = document.createElementNS(byId('drawing').namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

function draw([places, isJoined], route) {
  const line = (vertices, stroke, width) =>
    shape('polyline', {
      points: vertices.map((v) => places[v]).join(' '),
      stroke,
      'stroke-width': width,
      fill: 'none',
    });
  byId('drawing').replaceChildren(
    ...places.flatMap((_, j) =>
      range(j)
        .filter((i) => isJoined(i, j))
        .map((i) => line([i, j], '#aaa', 0.02)),
    ),
    line(route, '#d33', 0.06),
    ...places.flatMap(([x, y], v) => [
      shape('circle', { cx: x, cy: y, r: 0.14, fill: route.includes(v) ? '#d33' : '#555' }),
      shape(
        'text',
        { transform: `translate(${x} ${y}) scale(0.01)`, dy: 6, fill: 'white', 'text-anchor': 'middle' },
        v,
      ),
    ]),
  );
}

function show({ graph, weight, row, column }) {
  const chosen = GRAPHS[graph.value];
  const [places, isJoined] = chosen;
  const [i, j] = [row.valueAsNumber, column.valueAsNumber];
  const sum = pathSum(
    RingMatrix.fromRows(
      realRing,
      places.map((_, v) =>
        places.map((_, w) => (v === w ? 1 : isJoined(v, w) ? weight.valueAsNumber : null)),
      ),
    ),
  );
  const entry = sum.entry(i, j);
  const terms = [...(i === j ? sum.cycles(i) : sum.paths(i, j))];
  const what =
    i === j
      ? `1 over the sum of the terms of ${terms.length} cycles`
      : `the sum of the terms of ${terms.length} paths`;
  byId('entry').textContent =
    `Entry (${i}, ${j}) of the inverse is ${figure(entry)}: ${what}. Point at one to see it.`;
  byId('kind').textContent = i === j ? 'cycle' : 'path';
  for (const { vertices, value } of terms) {
    const line = byId('terms').appendChild(
      Object.assign(tableRow(vertices.join(' → '), figure(value)), { tabIndex: 0 }),
    );
    for (const event of ['mouseenter', 'focus']) line.addEventListener(event, () => draw(chosen, vertices));
  }
  draw(chosen, terms[0]?.vertices ?? []);
}

export function watchChoice() {
  const form = byId('choice');
  form.elements.graph.append(...Object.keys(GRAPHS).map((name) => new Option(name)));
  const update = () => {
    byId('terms').replaceChildren();
    try {
      show(form.elements);
    } catch (error) {
      if (!(error instanceof PathSumError)) throw error;
      byId('entry').textContent = error.message;
      draw(GRAPHS[form.elements.graph.value], []);
    }
  };
  form.addEventListener('input', update);
  update();
}
