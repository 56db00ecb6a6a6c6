import { execFileSync } from 'node:child_process';
import { fileURLToPath, pathToFileURL } from 'node:url';
import Benchmark from 'benchmark';

/** The best sample in seconds, as the native peers report theirs. */
export function seconds(work) {
  // Benchmark.js runs a job a dozen times or more, which only short ones need.
  const first = once(work).seconds;
  if (first > 0.1)
    return Math.min(first, ...Array.from({ length: first > 1 ? 2 : 5 }, () => once(work).seconds));
  const benchmark = new Benchmark(() => work(), { minSamples: 3, maxTime: 1.5 }).run();
  if (benchmark.error) throw benchmark.error;
  return Math.min(...benchmark.stats.sample);
}

/** Time and memory of one job of isolated.js, in a fresh process. */
export function isolated(...job) {
  const script = fileURLToPath(new URL('isolated.js', import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', script, ...job.map(String)], { encoding: 'utf8' }),
  );
}

/** Each job's fastest result of a few. The speed of a machine drifts, so the jobs take turns. */
export function inTurns(jobs, measure, count = 3) {
  const rounds = Array.from({ length: count }, () => jobs.map((job) => measure(job)));
  return jobs.map((_, k) => rounds.map((round) => round[k]).sort((a, b) => a.seconds - b.seconds)[0]);
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** No result is timed before it has been held against another. */
export function agree(actual, expected, tolerance = 1e-9) {
  const scale = expected.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  if (
    actual.length !== expected.length ||
    !actual.every((value, k) => Math.abs(value - expected[k]) <= tolerance * scale)
  )
    throw new Error('The results disagree.');
}

export const figure = (value) =>
  value >= 999.5 ? Math.round(value).toLocaleString('en') : value.toPrecision(3);
export const ms = (time) => figure(1000 * time);
export const times = (ratio) => `${figure(ratio)}×`;

/** A Markdown table, printed row by row as it is measured. */
export function table(title, columns) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n`);
  row(...columns);
  row(...columns.map(() => '---'));
  return row;
}

/** The result and the seconds of one run, for work that takes too long to repeat. */
export function once(work) {
  const started = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - started) / 1000 };
}

export const geometricMean = (values) => Math.exp(sum(values.map(Math.log)) / values.length);

/** Another build of this library to compare with, if BASELINE is the path of its dist/index.js. */
export const baseline = process.env.BASELINE
  ? await import(pathToFileURL(process.env.BASELINE).href)
  : undefined;

/** The cells for another program's time beside ours. */
export const beside = (ours, theirs) => (theirs ? [ms(theirs), times(theirs / ours)] : ['skipped', '']);
