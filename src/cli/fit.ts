import { invalidInput, messageOf } from '../errors.js';
import { readRows } from '../io/rows.js';
import { parseTable } from '../io/table.js';
import { parseError } from '../io/text.js';
import type { FitMethod } from '../selection/algorithms.js';
import { fitCovarianceSelection } from '../selection/covariance-selection.js';
import { read, toCsv, toJson } from './files.js';
import { decimalOf, formatOf, indexOf, type Command, type Flags } from './flags.js';
import { report, showStatus } from './progress.js';

/** The usual names of the two columns of an edge list. */
const HEADER = /^(from|to|source|target|[ijuv]|(node|vertex|var|v|x) ?[12])$/i;

function parseEdges(text: string, columns: string[], flags: Flags): number[][] {
  const rows = readRows(text).rows.map(({ line, cells }) => ({ line, cells: cells.filter(Boolean) }));
  const hasHeader = rows[0]?.cells.every((cell) => HEADER.test(cell) && !columns.includes(cell));
  return rows.slice(hasHeader ? 1 : 0).map(({ line, cells }) => {
    if (cells.length !== 2)
      throw parseError(line, `there are ${cells.length} cells; give two columns an edge.`);
    try {
      return cells.map((cell) =>
        columns.includes(cell) ? columns.indexOf(cell) : indexOf(cell, columns.length, flags, columns),
      );
    } catch (error) {
      throw parseError(line, messageOf(error));
    }
  });
}

export const fit: Command = {
  operands: ['DATA'],
  flags: ['edges', 'columns', 'method', 'decimal'],
  run([path], flags) {
    const format = formatOf(flags, 'csv');
    if (flags.edges === undefined) throw invalidInput('fit needs a graph; pass --edges FILE.');
    const data = read(path, (text) =>
      parseTable(text, { decimal: decimalOf(flags), columns: flags.columns?.split(',') }),
    );
    const { columns } = data;
    const { model, covariance, precision, ...statistics } = fitCovarianceSelection({
      data,
      edges: read(flags.edges, (text) => parseEdges(text, columns, flags)),
      method: flags.method as FitMethod | undefined,
      onIteration: ({ iteration }) => showStatus(`cycle ${iteration}`),
    });
    if (!statistics.converged) throw invalidInput(`The fit did not converge. ${statistics.reason}`);

    if (format === 'json')
      return toJson({
        columns,
        ...statistics,
        mean: model.mean(),
        covariance: covariance.to2DArray(),
        precision: precision.to2DArray(),
      });
    report(
      `Deviance ${statistics.deviance} on ${statistics.degreesOfFreedom} degrees of freedom; log-likelihood ${statistics.logLikelihood}.`,
    );
    return toCsv([['', ...columns], ...columns.map((name, i) => [name, ...precision.getRow(i)])]);
  },
};
