import { readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import Papa from 'papaparse';
import { invalidInput, messageOf, PathSumError } from '../errors.js';
import { parseMatrixMarket } from '../io/matrix-market.js';
import { parseCsvMatrix } from '../io/table.js';
import { decode } from '../io/text.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { decimalOf, type Flags } from './flags.js';
import { showStatus } from './progress.js';

/** Node's "ENOENT: no such file or directory, open 'x'" without its code and call. */
const reasonOf = (error: unknown) => messageOf(error).replace(/^[A-Z]+: ([^,]*).*/s, '$1');

/** Parses a file, and puts its name before any complaint. */
export function read<T>(path: string, parse: (text: string) => T): T {
  let bytes: Uint8Array;
  showStatus('reading');
  try {
    bytes = readFileSync(path === '-' ? 0 : path);
  } catch (error) {
    throw invalidInput(`Cannot read ${path}: ${reasonOf(error)}.`);
  }
  try {
    return parse(decode(bytes));
  } catch (error) {
    if (!(error instanceof PathSumError)) throw error;
    const message = error.message.replace(/pass \{ decimal.*/, 'pass --decimal . or --decimal ,');
    throw new PathSumError(error.code, `${path}: ${message}`, { indices: error.indices });
  }
}

export function readMatrix(path: string, flags: Flags): { matrix: SparseMatrix; labels?: string[] } {
  return read(path, (text) => {
    if (/^\s*%/.test(text) || /\.(mtx|mm)$/i.test(path)) return { matrix: parseMatrixMarket(text) };
    const { matrix, labels } = parseCsvMatrix(text, { decimal: decimalOf(flags) });
    return { matrix: SparseMatrix.from(matrix), labels };
  });
}

/** A file appears only once it is whole. A device or a pipe is written as it is. */
export function writeOutput(path: string, text: string): void {
  let temporary: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) return writeFileSync(path, text);
    const target = existing ? realpathSync(path) : path;
    temporary = `${target}.${process.pid}.partial`;
    writeFileSync(temporary, text, { mode: existing?.mode, flush: true });
    renameSync(temporary, target);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    throw invalidInput(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

/** Numbers keep every digit. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(rows: (string | number)[][]): string {
  return `${Papa.unparse(rows, { newline: '\n', escapeFormulae: /^(\s*[=+\-@]|[\t\r])/ })}\n`;
}

/** JSON has no infinity, so that is written as text. */
export function toJson(value: unknown): string {
  const plain = (_: string, part: unknown) =>
    part instanceof Float64Array ? Array.from(part) : part === Infinity ? 'Infinity' : part;
  return `${JSON.stringify(value, plain)}\n`;
}
