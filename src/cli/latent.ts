import { maxNorm, norm, sumOf } from '../algebra/index.js';
import { checkChoice } from '../core/arguments.js';
import { invalidInput, show, showList } from '../core/errors.js';
import { keyOf } from '../io/csv-matrix.js';
import { parseGraph } from '../io/graph-file.js';
import { readTable } from '../io/table.js';
import type { Marginals } from '../statistics/gmrf/marginals.js';
import { fitLatentModel } from '../statistics/latent/fit.js';
import type { Effect } from '../statistics/latent/options.js';
import { Mesh } from '../statistics/mesh/mesh.js';
import { besag } from '../statistics/priors/besag.js';
import { independent } from '../statistics/priors/independent.js';
import { matern } from '../statistics/priors/matern.js';
import { read } from './files.js';
import {
  baseOf,
  type Command,
  executionOf,
  type Flags,
  formatOf,
  switchOf,
  tableOptionsOf,
} from './flags.js';
import { toJson, toRows } from './formats.js';
import { report, showStatus } from './progress.js';

const namesIn = (list?: string) => list?.split(',') ?? [];

/** An independent effect for each distinct label. */
function groupEffect(labels: string[]): Effect & { levels: string[] } {
  const placeOf = new Map<string, number>();
  const indices = labels.map((label) => placeOf.get(label) ?? placeOf.set(label, placeOf.size).size - 1);
  return { prior: independent(placeOf.size), indices, levels: [...placeOf.keys()] };
}

function mapEffect(
  path: string,
  regions: string[] | undefined,
  flags: Flags,
): Effect & { levels: readonly string[] } {
  const graph = read(path, (text) => parseGraph(text, { symmetrize: switchOf(flags, 'symmetrize') }));
  if (!regions) throw invalidInput('--graph needs the region of each row; name its column with --region.');
  const [exact, loose] = [String, keyOf].map(
    (key) => new Map(graph.labels.map((label, v) => [key(label), v])),
  );
  const indices = regions.map((region, i) => {
    const v = exact.get(region) ?? (loose.size === graph.size ? loose.get(keyOf(region)) : undefined);
    if (v !== undefined) return v;
    throw invalidInput(
      `Row ${i + baseOf(flags)} has the region ${show(region)}, which ${path} has not; use its ids, such as ${showList(graph.labels)}.`,
    );
  });
  return { prior: besag(graph, { scale: true }), indices, levels: graph.labels };
}

/** A Matérn field, whose search starts at a fifth of the extent of the points and at the spread of the response. */
function fieldEffect([x, y]: Float64Array[], sd: number): Effect {
  const points = Array.from(x, (value, i) => [value, y[i]]);
  const mesh = Mesh.around(points);
  const extent =
    Math.hypot(...[x, y].map((values) => maxNorm(values.map((value) => value - values[0])))) || 1;
  return {
    prior: (parameters) => matern(mesh, parameters),
    parameters: { range: extent / 5, sd },
    matrix: mesh.projector(points),
  };
}

function spreadOf(values: Float64Array): number {
  const present = values.filter((value) => !Number.isNaN(value));
  const mean = sumOf(present) / present.length;
  return norm(present.map((value) => value - mean)) / Math.sqrt(present.length) || 1;
}

export const latent: Command = {
  operands: ['DATA'],
  flags: [
    'response',
    'family',
    'fixed',
    'groups',
    'offset',
    'trials',
    'graph',
    'region',
    'symmetrize',
    'coordinates',
  ],
  run([path], flags) {
    const [base, format] = [baseOf(flags), formatOf(flags, 'csv')];
    const { response, offset, trials, graph, region } = flags;
    const [fixed, groups, coordinates] = [flags.fixed, flags.groups, flags.coordinates].map(namesIn);
    const family = checkChoice(
      (flags.family ?? 'gaussian') as 'gaussian',
      ['gaussian', 'poisson', 'binomial', 'negative-binomial'],
      '--family',
    );
    if (response === undefined)
      throw invalidInput('latent needs a response; name its column with --response.');
    if (![0, 2].includes(coordinates.length))
      throw invalidInput('--coordinates takes two columns, as in x,y.');
    if (region !== undefined && graph === undefined)
      throw invalidInput('--region needs the neighbours of the regions; pass --graph FILE.');
    if (fixed.includes('intercept'))
      throw invalidInput('The model has an intercept already; leave it out of --fixed.');

    const columns = [...new Set([response, ...fixed, ...coordinates, ...[offset, trials].flatMap(namesIn)])];
    const labelled = [...groups, ...namesIn(region)];
    const table = read(path, (text) =>
      readTable(text, { ...tableOptionsOf(flags), columns, allowMissing: true }, true, [
        ...new Set(labelled),
      ]),
    );
    const missing = (name: string, row: number) =>
      invalidInput(
        `${path}: row ${row + base} has no ${show(name)}; fill it in or remove the row. Only the response may be missing.`,
      );
    const column = (name: string) => {
      const values = Float64Array.from(table.data.getColumn(columns.indexOf(name)));
      if (name !== response && values.includes(NaN)) throw missing(name, values.findIndex(Number.isNaN));
      return values;
    };
    const labelsOf = (name: string) => {
      const labels = table.texts[[...new Set(labelled)].indexOf(name)];
      const row = labels.findIndex((label) => label === '' || label === 'NA');
      if (row >= 0) throw missing(name, row);
      return labels;
    };

    const parts: [string, Effect & { levels?: readonly string[] }][] = groups.map((name) => [
      name,
      groupEffect(labelsOf(name)),
    ]);
    const unused = (name: string): string => (groups.includes(name) ? unused(`${name}'`) : name);
    if (graph !== undefined)
      parts.push([
        unused('graph'),
        mapEffect(graph, region === undefined ? table.rowNames : labelsOf(region), flags),
      ]);
    if (coordinates.length > 0)
      parts.push([
        unused('field'),
        fieldEffect(coordinates.map(column), family === 'gaussian' ? spreadOf(column(response)) : 1),
      ]);
    const fit = fitLatentModel({
      response: column(response),
      family,
      offset: offset === undefined ? undefined : column(offset),
      trials: trials === undefined ? undefined : column(trials),
      fixed: { intercept: 1, ...Object.fromEntries(fixed.map((name) => [name, column(name)])) },
      effects: Object.fromEntries(
        parts.map(([name, { prior, parameters, indices, matrix }]) => [
          name,
          { prior, parameters, indices, matrix },
        ]),
      ),
      ...executionOf(flags),
      onProgress: ({ iteration }) => showStatus(`step ${iteration}`),
    });
    if (!fit.converged) throw invalidInput(fit.reason!);

    const moments = ({ mean, variance }: Marginals) => ({ mean, sd: variance.map(Math.sqrt) });
    const labels = region === undefined ? table.rowNames : labelsOf(region);
    if (format === 'csv') {
      report(fit.summary().trimEnd());
      return toRows(base, labels, moments(fit.predictor), 'row');
    }
    const { logLikelihood, noiseVariance, size, onBoundary } = fit;
    const coefficients = Object.entries(fit.fixed).map(
      ([name, { mean, variance }]) => [name, { mean, sd: Math.sqrt(variance) }] as const,
    );
    const effects = parts.map(
      ([name, { levels }]) =>
        [
          name,
          {
            parameters: fit.effects[name].parameters,
            standardErrors: fit.effects[name].standardErrors,
            ...(levels && { levels, ...moments(fit.effects[name]) }),
          },
        ] as const,
    );
    return toJson({
      logLikelihood,
      noiseVariance,
      size,
      onBoundary,
      fixed: Object.fromEntries(coefficients),
      effects: Object.fromEntries(effects),
      labels,
      ...moments(fit.predictor),
    });
  },
};
