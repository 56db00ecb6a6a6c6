import type { Matrix } from 'ml-matrix';
import { SparseMatrix, toBlock, toMatrix } from '../algebra/index.js';
import { checkChoice } from '../core/arguments.js';
import { invalidInput, show } from '../core/errors.js';
import { drawPrecision } from '../io/graph-svg.js';
import { toNumber } from '../io/numerals.js';
import { parseTable, type Table } from '../io/table.js';
import type { FitMethod } from '../statistics/selection/algorithms.js';
import { type Fit, fitCovarianceSelection } from '../statistics/selection/covariance-selection.js';
import { graphicalLasso } from '../statistics/selection/lasso.js';
import { selectGraph } from '../statistics/selection/stepwise.js';
import { parseEdges } from './edges.js';
import { read } from './files.js';
import { type Command, type Flags, formatOf, tableOptionsOf } from './flags.js';
import { toCsv, toJson } from './formats.js';
import { report, showStatus } from './progress.js';

/** A precision, and what JSON adds to it. */
interface Fitted {
  readonly precision: Matrix;
  readonly details: object;
  readonly message: string;
}

function described({ model, covariance, precision, ...statistics }: Fit, more = {}): Fitted {
  if (!statistics.converged) throw invalidInput(`The fit did not converge. ${statistics.reason}`);
  return {
    precision,
    details: { ...statistics, ...more, mean: model.mean(), covariance: covariance.to2DArray() },
    message: `Deviance ${statistics.deviance} on ${statistics.degreesOfFreedom} degrees of freedom; log-likelihood ${statistics.logLikelihood}.`,
  };
}

function byLasso(data: Table, flags: Flags): Fitted {
  const penalty = flags.penalty === undefined ? undefined : toNumber(flags.penalty, '.');
  if (penalty !== undefined && !(penalty >= 0))
    throw invalidInput(`--penalty is ${show(flags.penalty)}; pass a number of at least 0.`);
  const fit = graphicalLasso({
    data,
    penalty,
    onProgress: ({ iteration }) => showStatus(`sweep ${iteration}`),
  });
  const { converged, violation, iterations, path } = fit;
  if (!converged)
    throw invalidInput(
      `The lasso misses its optimality conditions by ${violation}; pass a larger --penalty.`,
    );
  return {
    precision: toMatrix(toBlock(fit.precision)),
    details: {
      converged,
      violation,
      iterations,
      penalty: fit.penalty,
      path,
      covariance: fit.covariance.to2DArray(),
    },
    message: `The lasso with penalty ${fit.penalty} keeps ${fit.edges.length} edges.`,
  };
}

/** The flags that each way of finding the graph takes. */
const OWN_FLAGS = {
  given: ['edges', 'method'],
  stepwise: ['select', 'criterion'],
  lasso: ['select', 'penalty'],
};

function fitted(data: Table, flags: Flags): Fitted {
  const { edges, method, select = flags.penalty === undefined ? 'stepwise' : 'lasso', criterion } = flags;
  const way =
    edges === undefined
      ? checkChoice(select as 'lasso' | 'stepwise', ['stepwise', 'lasso'], '--select')
      : 'given';
  const stray = Object.values(OWN_FLAGS)
    .flat()
    .find((flag) => flag in flags && !OWN_FLAGS[way].includes(flag));
  if (stray)
    throw invalidInput(
      `--${stray} does not go with ${way === 'given' ? '--edges' : `--select ${way}`}; leave one out.`,
    );
  if (way === 'lasso') return byLasso(data, flags);
  if (way === 'stepwise') {
    const { fit, steps } = selectGraph({
      data,
      criterion: checkChoice<'bic' | 'aic' | 'test'>(
        (criterion ?? 'bic') as 'bic',
        ['bic', 'aic', 'test'],
        '--criterion',
      ),
      onProgress: ({ action, edge }) => showStatus(`${action} ${edge.join(' ')}`),
    });
    return described(fit, {
      steps: steps.map((step) => ({ ...step, edge: step.edge.map((v) => data.columns[v]) })),
    });
  }
  return described(
    fitCovarianceSelection({
      data,
      edges: read(edges!, (text) => parseEdges(text, data.columns, flags)),
      method:
        method === undefined
          ? undefined
          : checkChoice<FitMethod>(method as FitMethod, ['cliques', 'complement', 'edges'], '--method'),
      onIteration: ({ iteration }) => showStatus(`cycle ${iteration}`),
    }),
  );
}

export const fit: Command = {
  operands: ['DATA'],
  flags: ['edges', 'columns', 'method', 'select', 'penalty', 'criterion'],
  run([path], flags) {
    const format = formatOf(flags, 'csv', 'svg', 'dot');
    const data = read(path, (text) =>
      parseTable(text, { ...tableOptionsOf(flags), columns: flags.columns?.split(',') }),
    );
    const { columns } = data;
    const { precision, details, message } = fitted(data, flags);
    const sparse = SparseMatrix.from(precision);
    if (format === 'json')
      return toJson({
        columns,
        ...details,
        edges: sparse
          .graph()
          .edges()
          .map((edge) => edge.map((v) => columns[v])),
        precision: precision.to2DArray(),
      });
    report(message);
    if (format === 'csv')
      return toCsv([['', ...columns], ...columns.map((name, i) => [name, ...precision.getRow(i)])]);
    return format === 'dot' ? sparse.graph().toDot({ labels: columns }) : drawPrecision(sparse, columns);
  },
};
