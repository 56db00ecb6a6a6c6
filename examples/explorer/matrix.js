import { factorize, parseCsvMatrix, parseMatrixMarket, SparseMatrix, thinMembrane } from 'pathsum';
import { byId, figure, tableRow } from './elements.js';

/** A longer table would make the page crawl. */
const SHOWN_ROWS = 2000;

const L = [
  [6, -1, 0],
  [-1, 6, -1],
  [0, -1, 6],
];
const E = [
  [-1, -1, 0],
  [-1, 0, -1],
  [0, -1, -1],
];
const five = [0, 1, 2, 3, 4];

/** The first two are the examples of Giscard, Choo, Thwaite and Jaksch. */
export const EXAMPLES = {
  'thin membrane': () =>
    SparseMatrix.fromBlocks([
      [L, E, E],
      [E, L, E],
      [E, E, L],
    ]),
  '5-cycle': () =>
    SparseMatrix.from(
      five.map((i) => five.map((j) => (i === j ? 1 : [1, 4].includes(Math.abs(i - j)) ? 0.3 : 0))),
    ),
  '6×6 grid': () => thinMembrane(6, 6).observe({ indices: [0], values: [0], noiseVariance: 1 }).precision,
};

export function readMatrix(name, bytes) {
  const isMarket = /\.(mtx|mm)$/i.test(name) || /^\s*%/.test(new TextDecoder().decode(bytes.slice(0, 99)));
  const { matrix, labels } = isMarket ? { matrix: parseMatrixMarket(bytes) } : parseCsvMatrix(bytes);
  return { name, labels, matrix: SparseMatrix.from(matrix) };
}

/** Draws the entries group by group, and says what a path-sum would cost. */
export function showPattern({ name, matrix }, partition) {
  const canvas = byId('pattern');
  const context = canvas.getContext('2d');
  const [unit, place] = [canvas.width / matrix.rows, []];
  context.clearRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = '#fdd9a8';
  let end = 0;
  for (const group of partition.groups) {
    context.fillRect(unit * end, unit * end, unit * group.length, unit * group.length);
    for (const v of group) place[v] = end++;
  }
  const [side, at] = [Math.max(1.5, 0.6 * unit), (v) => unit * (place[v] + 0.2)];
  context.fillStyle = '#2b5c8a';
  for (const [i, j] of matrix.entries()) context.fillRect(at(j), at(i), side, side);

  const summary = partition.describe(matrix);
  const { largestBlock, flops, bytes } = summary;
  const cost =
    flops === Infinity
      ? 'The block graph has too many cycles for a path-sum.'
      : `Predicted cost: ${figure(flops)} operations and ${Math.ceil(bytes / 1024)} KiB.`;
  byId('facts').textContent =
    `${name}: ${matrix.rows} variables in ${partition.count} groups of up to ${largestBlock}. ${cost}`;
  return summary;
}

export function showDiagonal(current, { groups }) {
  current.diagonal ??= factorize(current.matrix).inverseDiagonal();
  const groupOf = [];
  groups.forEach((group, p) => group.forEach((v) => (groupOf[v] = p)));
  byId('diagonal').append(
    ...Array.from(current.diagonal.slice(0, SHOWN_ROWS), (value, v) =>
      tableRow(current.labels?.[v] ?? v, groupOf[v], figure(value)),
    ),
  );
}
