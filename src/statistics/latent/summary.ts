import type { LatentFit } from './fitted.js';
import type { LatentProblem } from './problem.js';

const figure = (value: number) =>
  Math.abs(value) >= 1e9 ? value.toExponential(4) : String(Number(value.toPrecision(5)));
const printable = (text: string) => text.replace(/\p{Cc}/gu, ' ');
const rows = (count: number) => `${count} ${count === 1 ? 'row' : 'rows'}`;

/** The counts of rows and groups, and then the estimates. Precisions and variances appear as standard deviations. */
export function summaryOf(fit: LatentFit, { data, coding, priors }: LatentProblem): string {
  if (!fit.converged) return `Not converged. ${fit.reason}\n`;
  function line(label: string, value: number, error?: number, key = label) {
    return [
      printable(label),
      figure(value),
      fit.onBoundary.includes(key) ? 'on the boundary' : error === undefined ? 'given' : figure(error),
    ];
  }
  /** The line of value^power, whose standard error follows by the delta method. */
  const deviation = (label: string, value: number, power: number, error: number | undefined, key: string) =>
    line(label, value ** power, error && Math.abs(power) * value ** (power - 1) * error, key);
  const isMultiplied = (name: string) => !priors.find((prior) => prior.name === name)!.parameters;
  const table = [
    ['', 'estimate', 'standard error'],
    ...Object.entries(fit.fixed).map(([name, { mean, variance }]) => line(name, mean, Math.sqrt(variance))),
    ...Object.entries(fit.effects).flatMap(([name, { parameters, standardErrors }]) =>
      Object.entries(parameters).map(([key, value]) =>
        key === 'precision' && isMultiplied(name)
          ? deviation(`${name}.sd`, value, -0.5, standardErrors[key], `${name}.${key}`)
          : line(`${name}.${key}`, value, standardErrors[key]),
      ),
    ),
    ...(fit.noiseVariance === undefined
      ? []
      : [deviation('noise.sd', fit.noiseVariance, 0.5, fit.standardErrors.noiseVariance, 'noiseVariance')]),
    ...(fit.size === undefined ? [] : [line('size', fit.size, fit.standardErrors.size)]),
  ];
  const width = Math.max(...table.map(([label]) => label.length));
  const groups = priors.flatMap(({ name, size, axis }) => {
    if (axis === undefined) return `${size} variables of ${name}`;
    return axis === 0 ? `${coding.groups.get(name)!.used} groups of ${name}` : [];
  });
  const gaps = Object.entries(fit.missing.columns).map(([name, count]) => `${name} (${count})`);
  return [
    printable([rows(data.response.length), ...groups].join(', ')),
    ...(fit.missing.rows > 0
      ? [printable(`${rows(fit.missing.rows)} left out for missing values in ${gaps.join(', ')}`)]
      : []),
    ...table.map(([label, value, error]) => label.padEnd(width) + value.padStart(14) + error.padStart(18)),
    `Restricted log-likelihood ${fit.logLikelihood.toFixed(3)}\n`,
  ].join('\n');
}
