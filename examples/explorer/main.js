import { bandedPartition, Partition, PathSumError, treePartition } from 'pathsum';
import { byId } from './elements.js';
import { EXAMPLES, readMatrix, showDiagonal, showPattern } from './matrix.js';
import { showPaths } from './paths.js';

const form = byId('choice').elements;
const PARTITIONS = {
  'blocks of 3': (matrix) =>
    Partition.fromLabels(Array.from({ length: matrix.rows }, (_, v) => Math.floor(v / 3))),
  scalars: (matrix) => Partition.uniform(matrix.rows, 1),
  banded: (matrix) => bandedPartition(matrix, { reorder: true }),
  tree: treePartition,
};
let current;

/** Shows a refusal of the library in place of the results. */
function guarded(action) {
  for (const id of ['fault', 'entry', 'block', 'terms', 'term', 'diagonal', 'drawing'])
    byId(id).replaceChildren();
  try {
    action();
  } catch (error) {
    if (!(error instanceof PathSumError)) throw error;
    byId('fault').textContent = error.message;
  }
}

function show() {
  const groups = form.groups.value
    .split('\n')
    .filter((line) => line.trim())
    .map((line) =>
      line
        .trim()
        .split(/[\s,]+/)
        .map(Number),
    );
  const partition = Partition.of(groups);
  const summary = showPattern(current, partition);
  showDiagonal(current, partition);
  const [row, column] = [form.row, form.column].map(
    (input) => (input.value = Math.min(input.valueAsNumber || 0, partition.count - 1)),
  );
  showPaths(current.matrix, partition, summary, row, column);
}

function partitionAnew() {
  form.groups.value = PARTITIONS[form.partition.value](current.matrix)
    .groups.map((group) => group.join(' '))
    .join('\n');
  show();
}

function openExample() {
  current = { name: form.example.value, matrix: EXAMPLES[form.example.value]() };
  partitionAnew();
}

async function openFile(file) {
  if (!file) return;
  const bytes = await file.arrayBuffer();
  guarded(() => {
    current = readMatrix(file.name, bytes);
    form.partition.value = 'tree';
    partitionAnew();
  });
}

byId('unbuilt').remove();
form.example.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
form.partition.append(...Object.keys(PARTITIONS).map((name) => new Option(name)));
form.example.addEventListener('change', () => guarded(openExample));
form.partition.addEventListener('change', () => guarded(partitionAnew));
for (const input of [form.groups, form.row, form.column])
  input.addEventListener('input', () => guarded(show));
byId('file').addEventListener('change', ({ target }) => openFile(target.files[0]));
document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  event.preventDefault();
  openFile(event.dataTransfer.files[0]);
});
guarded(openExample);
