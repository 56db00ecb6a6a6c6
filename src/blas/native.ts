import process from 'node:process';
import { createRequire } from 'node:module';
import { invalidInput, PathSumError, show } from '../core/errors.js';
import type { Blas } from '../core/execution.js';

type NativeFunction = (...values: (number | Float64Array)[]) => unknown;

/** The part of koffi that is used here. It is an optional dependency, so its own types may be absent. */
interface Koffi {
  load(path: string): { func(name: string, result: string, parameters: string[]): NativeFunction };
}

const USUAL_LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: [
    'libopenblas.so.0',
    'libopenblas.so',
    'libmkl_rt.so.3',
    'libmkl_rt.so.2',
    'libmkl_rt.so',
    'libopenblas64.so.0',
    'libopenblas64_.so.0',
  ],
  darwin: [
    '/System/Library/Frameworks/Accelerate.framework/Accelerate',
    '/opt/homebrew/opt/openblas/lib/libopenblas.dylib',
  ],
  win32: ['libopenblas.dll', 'openblas.dll', 'mkl_rt.2.dll', 'mkl_rt.dll'],
};

/** The constants of CBLAS. */
const [ROW_MAJOR, AS_IT_IS, TRANSPOSED] = [101, 111, 112];

/**
 * A build with 32-bit integers reads the low half of a 64-bit one, so one signature serves both kinds. Apple's processors
 * pack the arguments on the stack, and its library has 32-bit integers.
 */
const SIZE = process.platform === 'darwin' ? 'int' : 'intptr_t';
// prettier-ignore
const GEMM = ['int', 'int', 'int', SIZE, SIZE, SIZE, 'double', 'double *', SIZE, 'double *', SIZE, 'double', 'double *', SIZE];
const SET_THREADS = ['openblas_set_num_threads', 'openblas_set_num_threads64_', 'MKL_Set_Num_Threads'];

/** The result of an action, or undefined after adding its error to `errors`. */
function attempt<T>(action: () => T, errors: unknown[] = []): T | undefined {
  try {
    return action();
  } catch (error) {
    errors.push(error);
    return undefined;
  }
}

/** What {@link open} does, for a worker, which shares no functions with its parent. */
function expressionForWorkers(koffiPath: string, path: string, name: string, setters: string[]): string {
  const text = JSON.stringify;
  return `(() => {
    const library = require(${text(koffiPath)}).load(${text(path)});
    const gemm = library.func(${text(name)}, 'void', ${text(GEMM)});
    for (const name of ${text(setters)}) library.func(name, 'void', ['int'])(1);
    const layout = (step) => (step === 1 ? ${AS_IT_IS} : ${TRANSPOSED});
    return (heap, rows, columns, terms, alpha, c, cRow, a, aRow, aColumn, b, bRow, bColumn) =>
      gemm(${ROW_MAJOR}, layout(aColumn), layout(bColumn), rows, columns, terms, alpha,
        heap.subarray(a), aRow * aColumn, heap.subarray(b), bRow * bColumn, 1, heap.subarray(c), cRow);
  })()`;
}

function open(koffi: Koffi, koffiPath: string, path: string, errors: unknown[]): Blas | undefined {
  const library = attempt(() => koffi.load(path), errors);
  if (!library) return undefined;
  const name = ['cblas_dgemm', 'cblas_dgemm64_'].find((symbol) =>
    attempt(() => library.func(symbol, 'void', GEMM), errors),
  );
  if (!name) return undefined;
  const gemm = library.func(name, 'void', GEMM);
  const setters = SET_THREADS.filter((symbol) =>
    attempt(() => (library.func(symbol, 'void', ['int'])(1), true)),
  );
  // An OpenBLAS that was built without threads may share its buffers among callers without locking them.
  const isSerial = ['openblas_get_parallel', 'openblas_get_parallel64_'].some(
    (symbol) => attempt(() => library.func(symbol, 'int', [])()) === 0,
  );
  const layout = (step: number) => (step === 1 ? AS_IT_IS : TRANSPOSED);
  return {
    path,
    forWorkers: isSerial ? undefined : expressionForWorkers(koffiPath, path, name, setters),
    // prettier-ignore
    multiply(heap, rows, columns, terms, alpha, c, cRow, a, aRow, aColumn, b, bRow, bColumn) {
      gemm(
        ROW_MAJOR, layout(aColumn), layout(bColumn), rows, columns, terms, alpha,
        heap.subarray(a), aRow * aColumn, heap.subarray(b), bRow * bColumn, 1, heap.subarray(c), cRow,
      );
    },
  };
}

/** Some builds are wrong on some processors. Whole numbers make the product exact, and odd sizes reach the edge cases. */
function multipliesCorrectly(blas: Blas): boolean {
  return [7, 131].every((n) =>
    [0, 1, 2, 3].every((layout) => {
      const [[aRow, aColumn], [bRow, bColumn]] = [layout & 1, layout & 2].map((isTransposed) =>
        isTransposed ? [1, n] : [n, 1],
      );
      const [a, b, c] = [0, n * n, 2 * n * n];
      const heap = new Float64Array(3 * n * n).map((_, k) => (k < c ? ((k * k) % 17) - 8 : 0));
      blas.multiply(heap, n, n, n, 1, c, n, a, aRow, aColumn, b, bRow, bColumn);
      // C·x is compared with A·(B·x), which takes n² operations.
      const times = (first: number, row: number, column: number, x: number[]) =>
        x.map((_, i) => x.reduce((sum, value, j) => sum + value * heap[first + i * row + j * column], 0));
      const x = Array.from({ length: n }, (_, j) => j + 1);
      return String(times(c, n, 1, x)) === String(times(a, aRow, aColumn, times(b, bRow, bColumn, x)));
    }),
  );
}

/**
 * Loads the system's OpenBLAS, Accelerate or MKL, or the library at `path`. Pass the result as `blas` wherever
 * `threads` is an option. It needs the package koffi, and turns off the library's own threads, since `threads` splits the work.
 * @throws `INVALID_INPUT` with what to install and the loader's own error as its `cause`, or if the library multiplies wrongly.
 * @category Elimination
 */
export function nativeBlas(path?: string): Blas {
  if (path !== undefined && typeof path !== 'string')
    throw invalidInput(`path is ${show(path)}; pass the name of a shared library.`);
  const [require, errors] = [createRequire(import.meta.url), [] as unknown[]];
  const koffi = attempt(() => require('koffi') as Koffi, errors);
  if (!koffi)
    throw new PathSumError(
      'INVALID_INPUT',
      'A native BLAS is called through the package koffi, which cannot be loaded; run "npm install koffi".',
      { cause: errors[0] },
    );
  const candidates =
    path === undefined ? (USUAL_LIBRARIES[process.platform] ?? USUAL_LIBRARIES.linux!) : [path];
  for (const candidate of candidates) {
    const blas = open(koffi, require.resolve('koffi'), candidate, errors);
    if (blas && multipliesCorrectly(blas)) return blas;
    if (blas)
      throw invalidInput(
        `${candidate} gives a wrong product on this processor; install another build of it, or do without.`,
      );
  }
  throw new PathSumError(
    'INVALID_INPUT',
    `No library with cblas_dgemm was found as ${candidates.join(' or ')}; install OpenBLAS (on Debian, "apt install libopenblas0"), or pass the path of one.`,
    {
      cause: errors.length === 1 ? errors[0] : new AggregateError(errors, 'Each attempt to load it failed.'),
    },
  );
}
