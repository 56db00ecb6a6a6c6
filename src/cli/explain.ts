import { gmrfOf } from '../statistics/gmrf/gmrf.js';
import { checkSpecification } from '../statistics/gmrf/specification.js';
import { readMatrix } from './files.js';
import { baseOf, type Command, countOf, executionOf, formatOf, indexOf } from './flags.js';
import { toCsv, toJson } from './formats.js';
import { report, showStatus } from './progress.js';

export const explain: Command = {
  operands: ['MATRIX', 'I', 'J'],
  flags: ['limit'],
  run([path, ...ends], flags) {
    const [base, format, limit = 10] = [baseOf(flags), formatOf(flags, 'csv'), countOf(flags, 'limit')];
    const { matrix, labels } = readMatrix(path, flags);
    const [i, j] = ends.map((word) => indexOf(word, matrix.rows, flags, labels));
    const model = gmrfOf({ ...checkSpecification({ precision: matrix }), execution: executionOf(flags) });
    showStatus('factorization');
    const covariance = model.covariance([i, j]).get(0, 1);

    const paths = Array.from(model.paths(i, j, { limit }), ({ vertices, value }, k) => {
      showStatus(`path ${k + 1}`);
      return { vertices: vertices.map((v) => labels?.[v] ?? v + base), value };
    });
    const listed = paths.reduce((sum, { value }) => sum + value, 0);
    if (format === 'json') return toJson({ base, covariance, listed, paths });
    report(
      `The covariance is ${covariance}; the ${paths.length} listed paths carry ${listed}. Indices count from ${base}.`,
    );
    return toCsv([
      ['path', 'length', 'contribution'],
      ...paths.map(({ vertices, value }) => [vertices.join(' > '), vertices.length - 1, value]),
    ]);
  },
};
