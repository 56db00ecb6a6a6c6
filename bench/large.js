// This takes some minutes, and about 8 GiB.
import { agree, isolated, ms, table } from './measure.js';
import { compareVariances } from './variances.js';

compareVariances(['grid1000', 'mesh1000'], 1);
console.log(
  `\nPeak memory of grid1000, with building the matrix: ${isolated('cholesky', 'grid1000').peakMiB} MiB`,
);

const [small, large] = [300, 3163].map((side) => isolated('square', side));
// Covariances fade within a few cells, so a corner's variance does not depend on the size.
agree([large.result], [small.result]);
table('All variances of a 3163×3163 grid, on all cores', ['variables', 'ms', 'peak MiB'])(
  (3163 ** 2).toLocaleString('en'),
  ms(large.seconds),
  large.peakMiB,
);
