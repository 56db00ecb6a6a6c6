// The records of a file of neighbours: INLA's and GAL, which list them region by region, and GWT, which lists pairs.

import { show } from '../core/errors.js';
import { looksNumeric } from './numerals.js';
import { Scanner } from './scanner.js';
import { parseError, tooLarge } from './text.js';

export interface Region {
  readonly id: string;
  readonly line: number;
  readonly neighbors: string[];
}

/** Each id or weight is a string of its own, and this many take about 1 GiB. */
const MAX_WORDS = 20_000_000;
/** Each is an object, and a GWT header could announce any number. */
const MAX_REGIONS = 5_000_000;

/** The words of a file, without comments, and its header. */
class Words {
  readonly size: number;
  /** GeoDa's header is "0 size file variable". */
  readonly isGeoDa: boolean;
  readonly #scanner: Scanner;
  #count = 0;

  constructor(text: string) {
    const scanner = (this.#scanner = new Scanner(text));
    if (!scanner.nextLine('#')) throw parseError(1, 'the file is empty; pass an INLA, GAL or GWT graph.');
    this.size = this.count('the number of regions');
    this.isGeoDa = this.size === 0 && this.onLine();
    if (this.isGeoDa) for (this.size = this.count('the number of regions'); scanner.word(););
    if (this.size > MAX_REGIONS && this.size < text.length)
      throw tooLarge(`The graph has over ${MAX_REGIONS} regions`);
  }

  get line(): number {
    return this.#scanner.line;
  }

  onLine(): boolean {
    return !['', '#'].includes(this.#scanner.peek());
  }

  hasMore(): boolean {
    return this.onLine() || this.#scanner.nextLine('#');
  }

  next(what: string): string {
    if (++this.#count > MAX_WORDS) throw tooLarge(`The graph has over ${MAX_WORDS} ids and weights`);
    return this.#word(what);
  }

  #word(what: string): string {
    if (this.hasMore()) return this.#scanner.word();
    throw parseError(this.line, `the file ends before ${what}; pass all of it.`);
  }

  count(what: string): number {
    const word = this.#word(what);
    if (/^\d+$/.test(word)) return Number(word);
    throw parseError(this.line, `found ${show(word)}; write ${what} there, as in an INLA or GAL file.`);
  }
}

/** A count, then for each region its id, its number of neighbours, and their ids. `isByLine` asks that each end a line. */
export function readLists(text: string, isByLine: boolean): Region[] {
  const words = new Words(text);
  const regions: Region[] = [];
  while (regions.length < words.size) {
    const id = words.next(`region ${regions.length + 1} of ${words.size}`);
    const region: Region = { id, line: words.line, neighbors: [] };
    const [degree, end] = [
      words.count(`the number of neighbours of ${show(id)}`),
      `the neighbours of ${show(id)} end`,
    ];
    while (region.neighbors.length < degree) region.neighbors.push(words.next(end));
    if (isByLine && words.onLine())
      throw parseError(
        region.line,
        `${show(id)} does not list the ${degree} neighbours that it announces; correct the count.`,
      );
    // A list that has grown holds room for many more.
    regions.push({ ...region, neighbors: region.neighbors.slice() });
  }
  // Numbers after the last record mean nothing to INLA. But what reads as the record of a new region is one.
  const [hasRest, line, rest] = [words.hasMore(), words.line, [] as string[]];
  while (hasRest && words.hasMore()) rest.push(words.next(''));
  const isRecord =
    rest.length > 1 &&
    Number(rest[1]) <= rest.length - 2 &&
    Number(rest[0]) !== 0 &&
    !regions.some(({ id }) => id === rest[0]);
  if (isRecord || !rest.every(looksNumeric))
    throw parseError(
      line,
      `there are more than the ${words.size} regions announced; correct the first line.`,
    );
  return regions;
}

/** Lines of two ids and a weight, which is not kept. Undefined if the file is not of that form. */
export function readPairs(text: string): Region[] | undefined {
  const words = new Words(text);
  const regions = new Map<string, Region>();
  const regionOf = (id: string) =>
    regions.get(id) ?? regions.set(id, { id, line: words.line, neighbors: [] }).get(id)!;
  const ends: string[] = [];
  if (words.onLine() || !words.hasMore()) return undefined;
  while (words.hasMore()) {
    const [from, to, weight] = [0, 1, 2].map(() => (words.onLine() ? words.next('') : ''));
    // A kernel has weights on the diagonal. Without GeoDa's header, such a line is a damaged INLA record.
    if (!looksNumeric(weight) || words.onLine() || (from === to && !words.isGeoDa)) return undefined;
    const { neighbors } = regionOf(from);
    if (from !== to) neighbors.push(ends[ends.push(to) - 1]);
  }
  ends.forEach(regionOf);

  // A region with no neighbours has no line. Only ids that count the regions tell which it is.
  const base = regions.has('0') ? 0 : 1;
  const isCounted = [...regions.keys()].every(
    (id) => /^(0|[1-9]\d*)$/.test(id) && Number(id) < base + words.size,
  );
  if (isCounted && words.size <= Math.min(MAX_REGIONS, 1000 + 10 * regions.size))
    for (let v = 0; v < words.size; v++) regionOf(String(base + v));
  if (regions.size === words.size) return [...regions.values()];
  throw parseError(
    1,
    `${words.size} regions are announced, and the pairs name ${regions.size}; correct the count, or use GAL, which also lists regions without neighbours.`,
  );
}
