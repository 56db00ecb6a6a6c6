import { formatMatrixMarket } from 'pathsum';
import { agree, isolated, ms, table } from './measure.js';
import { withFiles } from './peers.js';
import { banded } from './workloads.js';

const row = table('Reading Matrix Market', ['file, MB', 'entries, both triangles', 'ms', 'peak MiB']);
for (const size of [5000, 50_000]) {
  const matrix = banded(size, 64);
  const text = formatMatrixMarket(matrix);
  const { result, seconds, peakMiB } = withFiles([text], ([path]) => isolated('read', path));
  agree([result], [matrix.entryCount], 0);
  row(Math.round(text.length / 1e6), result.toLocaleString('en'), ms(seconds), peakMiB);
}

const tall = `a,b\n${'0.123456789,-12345.6789\n'.repeat(4e6)}`;
const { result, seconds, peakMiB } = withFiles([tall], ([path]) => isolated('table', path));
agree([result], [4e6], 0);
table('Reading CSV', ['file, MB', 'rows', 'ms', 'peak MiB'])(
  Math.round(tall.length / 1e6),
  result.toLocaleString('en'),
  ms(seconds),
  peakMiB,
);
