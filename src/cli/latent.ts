import { type Graph, identityOrder, maxNorm, NONE, norm, sumOf } from '../algebra/index.js';
import { checkChoice } from '../core/arguments.js';
import { invalidInput, show, showList } from '../core/errors.js';
import { TextTable } from '../io/columns.js';
import { keyOf } from '../io/csv-matrix.js';
import type { Marginals } from '../statistics/gmrf/marginals.js';
import { numbersOf } from '../statistics/latent/coding.js';
import { fitLatentModel } from '../statistics/latent/fit.js';
import type { LatentFit } from '../statistics/latent/fitted.js';
import type { Effect, GroupEffect } from '../statistics/latent/options.js';
import { Mesh } from '../statistics/mesh/mesh.js';
import { besag } from '../statistics/priors/besag.js';
import { matern } from '../statistics/priors/matern.js';
import { planePoints } from './coordinates.js';
import { read } from './files.js';
import { baseOf, type Command, executionOf, type Flags, formatOf, tableOptionsOf } from './flags.js';
import { toJson, toRows } from './formats.js';
import { readNeighbours } from './neighbours.js';
import { report, showStatus } from './progress.js';

const namesIn = (list?: string) => list?.split(',') ?? [];

/** The vertex of each row's region. */
function verticesOf(regions: (string | null)[], graph: Graph, flags: Flags): number[] {
  const [exact, loose] = [(label: string) => label.normalize(), keyOf].map(
    (key) => new Map(graph.labels.map((label, v) => [key(label), v])),
  );
  return regions.map((region, i) => {
    const v =
      region === null
        ? undefined
        : (exact.get(region) ?? (loose.size === graph.size ? loose.get(keyOf(region)) : undefined));
    if (v !== undefined || region === null) return v ?? NONE;
    throw invalidInput(
      `Row ${i + baseOf(flags)} has the region ${show(region)}, which ${flags.graph} has not; use its ids, such as ${showList(graph.labels)}.`,
    );
  });
}

function standardDeviationOf(values: number[]): number {
  const present = Float64Array.from(values).filter((value) => !Number.isNaN(value));
  const mean = sumOf(present) / present.length;
  return norm(present.map((value) => value - mean)) / Math.sqrt(present.length) || 1;
}

function checkFlags(
  { response, region, graph, slopes, groups, fixed, coordinates }: Flags,
  format: string,
): void {
  if (response === undefined) throw invalidInput('latent needs a response; name its column with --response.');
  if (![0, 2].includes(namesIn(coordinates).length))
    throw invalidInput('--coordinates takes two columns, as in x,y.');
  if (region !== undefined && graph === undefined)
    throw invalidInput('--region needs the neighbours of the regions; pass --graph FILE.');
  if (slopes !== undefined && groups === undefined)
    throw invalidInput('--slopes needs groups; name their column with --groups.');
  if (namesIn(fixed).includes('intercept'))
    throw invalidInput('The model has an intercept already; leave it out of --fixed.');
  if (format === 'svg' && coordinates === undefined)
    throw invalidInput('Only a field can be drawn; pass --coordinates, or write .csv or .json.');
}

/** The columns that the flags name. A slip in any of them is reported with the file's name. */
function readColumns(path: string, flags: Flags) {
  const [fixed, slopes, groups, region] = [flags.fixed, flags.slopes, flags.groups, flags.region].map(
    namesIn,
  );
  const numeric = [
    flags.response!,
    ...slopes,
    ...[flags.coordinates, flags.offset, flags.trials].flatMap(namesIn),
  ];
  const labelled = [...groups, ...region];
  return read(path, (text) => {
    const table = new TextTable(
      text,
      { ...tableOptionsOf(flags), columns: [...new Set([...numeric, ...fixed, ...labelled])] },
      labelled,
    );
    const byName = <C>(names: string[], of: (name: string) => C) =>
      Object.fromEntries(names.map((name) => [name, of(name)]));
    for (const name of [...groups, ...fixed]) table.checkSpellings(name);
    return {
      numbers: byName(numeric, (name) => Array.from(numbersOf(table.column(name, 'values'), name))),
      fixed: byName(fixed, (name) => table.column(name, 'covariate')),
      labels: byName(labelled, (name) => table.column(name, 'labels') as (string | null)[]),
      rowNames: table.rowNames,
    };
  });
}

const moments = ({ mean, variance }: Marginals) => ({ mean, sd: variance.map(Math.sqrt) });

function jsonOf(
  fit: LatentFit,
  regionsOf: Record<string, readonly string[]>,
  labels: unknown,
  unit?: string,
): string {
  const { logLikelihood, noiseVariance, size, onBoundary, missing } = fit;
  const fixed = Object.entries(fit.fixed).map(
    ([name, { mean, variance }]) => [name, { mean, sd: Math.sqrt(variance) }] as const,
  );
  const effects = Object.entries(fit.effects).map(([name, effect]) => {
    const {
      parameters,
      standardErrors,
      covariance,
      levels = new Map(Object.entries(regionsOf)).get(name),
    } = effect;
    return [
      name,
      { parameters, standardErrors, covariance, ...(levels && { levels, ...moments(effect) }) },
    ] as const;
  });
  return toJson({
    logLikelihood,
    noiseVariance,
    size,
    onBoundary,
    missing,
    unit,
    fixed: Object.fromEntries(fixed),
    effects: Object.fromEntries(effects),
    labels,
    ...moments(fit.predictor),
  });
}

export const latent: Command = {
  operands: ['DATA'],
  flags: [
    'response',
    'family',
    'fixed',
    'groups',
    'slopes',
    'offset',
    'trials',
    'graph',
    'region',
    'symmetrize',
    'coordinates',
  ],
  async run([path], flags) {
    const [base, format] = [baseOf(flags), formatOf(flags, 'csv', 'svg')];
    const family = checkChoice(
      (flags.family ?? 'gaussian') as 'gaussian',
      ['gaussian', 'poisson', 'binomial', 'negative-binomial'],
      '--family',
    );
    checkFlags(flags, format);
    const { numbers, fixed, labels, rowNames } = readColumns(path, flags);
    const [groups, coordinates, response] = [
      namesIn(flags.groups),
      namesIn(flags.coordinates),
      numbers[flags.response!],
    ];
    const slopes = Object.fromEntries(namesIn(flags.slopes).map((name) => [name, numbers[name]]));
    const effects = new Map<string, Effect | GroupEffect>(
      groups.map((name) => [name, { groups: labels[name], slopes }]),
    );
    const unused = (name: string): string => (groups.includes(name) ? unused(`${name}'`) : name);

    const regions = flags.region === undefined ? rowNames : labels[flags.region];
    const isPlaced = (i: number) =>
      regions?.[i] !== null && coordinates.every((name) => !Number.isNaN(numbers[name][i]));
    const placed = identityOrder(response.length).filter(isPlaced);
    const places = showList([...namesIn(flags.region), ...coordinates]);
    if (placed.length === 0) throw invalidInput(`No row has all of ${places}; fill them in.`);
    if (placed.length < response.length)
      report(`${response.length - placed.length} of the rows are left out for missing values in ${places}.`);

    const graph = flags.graph === undefined ? undefined : readNeighbours(flags.graph, flags, regions);
    if (graph && !regions)
      throw invalidInput('--graph needs the region of each row; name its column with --region.');
    if (graph)
      effects.set(unused('graph'), {
        prior: besag(graph, { scale: true }),
        indices: verticesOf(regions!, graph, flags).map((v) => Math.max(v, 0)),
      });

    const filledIn = (name: string) =>
      numbers[name].map((value, i) => (isPlaced(i) ? value : numbers[name][placed[0]]));
    const plane =
      coordinates.length > 0 ? await planePoints(coordinates, coordinates.map(filledIn)) : undefined;
    const mesh = plane && Mesh.around(plane.points);
    if (mesh) {
      // The search starts at a fifth of the extent of the points, and at the standard deviation of the response.
      const extent =
        Math.hypot(
          ...[0, 1].map((k) =>
            maxNorm(Float64Array.from(plane.points, (point) => point[k] - plane.points[0][k])),
          ),
        ) || 1;
      effects.set(unused('field'), {
        prior: (parameters) => matern(mesh, parameters),
        parameters: { range: extent / 5, sd: family === 'gaussian' ? standardDeviationOf(response) : 1 },

        matrix: mesh.projector(plane.points),
      });
    }

    const fit = fitLatentModel({
      response: response.map((value, i) => (isPlaced(i) ? value : NaN)),
      family,
      offset: flags.offset === undefined ? undefined : numbers[flags.offset],
      trials: flags.trials === undefined ? undefined : numbers[flags.trials],
      fixed: { intercept: 1, ...fixed },
      effects: Object.fromEntries(effects),
      ...executionOf(flags),
      onProgress: ({ iteration }) => showStatus(`step ${iteration}`),
    });
    if (!fit.converged) throw invalidInput(fit.reason!);
    response.forEach((_, i) => isPlaced(i) || (fit.predictor.mean[i] = fit.predictor.variance[i] = NaN));

    if (format === 'json')
      return jsonOf(fit, graph ? { [unused('graph')]: graph.labels } : {}, regions, plane?.unit);
    report(fit.summary().trimEnd());
    if (format === 'csv')
      return toRows(
        base,
        regions?.map((label) => label ?? ''),
        moments(fit.predictor),
        'row',
      );
    const { drawField } = await import('./field-svg.js');
    // Covariates are unknown between the points, so with them only the field can be drawn.
    if (flags.fixed !== undefined) return drawField(mesh!, fit.effects[unused('field')], plane!, 'the field');
    const everywhere = { [unused('field')]: { indices: identityOrder(mesh!.size) } };
    return drawField(
      mesh!,
      fit.predict({ fixed: { intercept: 1 }, effects: everywhere }),
      plane!,
      `the predictor of ${flags.response}`,
    );
  },
};
