import {
  cholesky,
  lu,
  parseCsvMatrix,
  parseMatrixMarket,
  PathSumError,
  SparseMatrix,
  treePartition,
} from 'pathsum';
import { byId, figure, tableRow } from './elements.js';

/** A longer table would make the page crawl. */
const SHOWN_ROWS = 2000;

function drawPattern(canvas, matrix, groups) {
  const context = canvas.getContext('2d');
  const [unit, place] = [canvas.width / matrix.rows, []];
  context.clearRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = '#fdd9a8';
  let end = 0;
  for (const group of groups ?? []) {
    context.fillRect(unit * end, unit * end, unit * group.length, unit * group.length);
    for (const v of group) place[v] = end++;
  }
  const { rowIndices, columnIndices } = matrix.toTriplets();
  const [side, at] = [Math.max(1.5, 0.8 * unit), (v) => unit * ((place[v] ?? v) + 0.1)];
  context.fillStyle = '#2b5c8a';
  rowIndices.forEach((i, k) => context.fillRect(at(columnIndices[k]), at(i), side, side));
}

function invert(matrix) {
  try {
    return { meaning: 'variance', engine: 'cholesky', diagonal: cholesky(matrix).inverseDiagonal() };
  } catch (error) {
    if (error.code !== 'NOT_SYMMETRIC' && error.reason !== 'indefinite') throw error;
    return { meaning: 'diagonal of the inverse', engine: 'lu', diagonal: lu(matrix).inverseDiagonal() };
  }
}

function show(name, bytes) {
  const isMarket = /\.(mtx|mm)$/i.test(name) || /^\s*%/.test(new TextDecoder().decode(bytes.slice(0, 99)));
  const { matrix: given, labels } = isMarket ? { matrix: parseMatrixMarket(bytes) } : parseCsvMatrix(bytes);
  const matrix = SparseMatrix.from(given);
  const partition = treePartition(matrix);
  drawPattern(byId('pattern'), matrix);
  drawPattern(byId('groups'), matrix, partition.groups);
  const { largestBlock } = partition.describe(matrix);
  byId('facts').textContent =
    `${name}: ${matrix.rows} variables and ${matrix.entryCount} entries, in ${partition.count} groups of up to ${largestBlock}.`;
  byId('result').hidden = false;

  const { meaning, engine, diagonal } = invert(matrix);
  const groupOf = [];
  partition.groups.forEach((group, p) => group.forEach((v) => (groupOf[v] = p)));
  byId('facts').append(
    ` Inverted by ${engine}.`,
    matrix.rows > SHOWN_ROWS ? ` The first ${SHOWN_ROWS} are listed.` : '',
  );
  byId('meaning').textContent = meaning;
  byId('diagonal').append(
    ...Array.from(diagonal.slice(0, SHOWN_ROWS), (value, v) =>
      tableRow(labels?.[v] ?? v, groupOf[v], figure(value)),
    ),
  );
}

async function open(file) {
  if (!file) return;
  const bytes = await file.arrayBuffer();
  for (const id of ['fault', 'facts', 'diagonal']) byId(id).replaceChildren();
  byId('result').hidden = true;
  try {
    show(file.name, bytes);
  } catch (error) {
    if (!(error instanceof PathSumError)) throw error;
    byId('fault').textContent = error.message;
  }
}

export function watchFiles() {
  byId('file').addEventListener('change', ({ target }) => open(target.files[0]));
  document.addEventListener('dragover', (event) => event.preventDefault());
  document.addEventListener('drop', (event) => {
    event.preventDefault();
    open(event.dataTransfer.files[0]);
  });
}
