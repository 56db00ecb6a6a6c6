import process from 'node:process';
import { createRequire } from 'node:module';
import { invalidInput, show } from '../core/errors.js';
import type { Blas } from '../core/execution.js';

type NativeFunction = (...values: (number | Float64Array)[]) => unknown;

/** The part of koffi that is used here. It is an optional dependency, so its own types may be absent. */
interface Koffi {
  load(path: string): { func(name: string, result: string, parameters: string[]): NativeFunction };
}

const USUAL_LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ['libopenblas.so.0', 'libopenblas.so', 'libmkl_rt.so.2', 'libmkl_rt.so', 'libopenblas64.so.0'],
  darwin: [
    '/System/Library/Frameworks/Accelerate.framework/Accelerate',
    '/opt/homebrew/opt/openblas/lib/libopenblas.dylib',
  ],
  win32: ['libopenblas.dll', 'openblas.dll', 'mkl_rt.2.dll', 'mkl_rt.dll'],
};

/** The constants of CBLAS. */
const [ROW_MAJOR, AS_IT_IS, TRANSPOSED] = [101, 111, 112];

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function open(koffi: Koffi, path: string): Blas | undefined {
  const library = attempt(() => koffi.load(path));
  // A build with 32-bit integers reads the low half of a 64-bit one, so one signature serves both kinds. Apple's
  // processors pack the arguments on the stack, and its library has 32-bit integers.
  const size = process.platform === 'darwin' ? 'int' : 'intptr_t';
  const signature = [
    'int',
    'int',
    'int',
    size,
    size,
    size,
    'double',
    'double *',
    size,
    'double *',
    size,
    'double',
    'double *',
    size,
  ];
  const gemm = ['cblas_dgemm', 'cblas_dgemm64_']
    .map((name) => attempt(() => library?.func(name, 'void', signature)))
    .find(Boolean);
  if (!gemm) return undefined;
  for (const name of ['openblas_set_num_threads', 'openblas_set_num_threads64_', 'MKL_Set_Num_Threads'])
    attempt(() => library?.func(name, 'void', ['int'])(1));
  return {
    path,
    multiply(heap, rows, columns, terms, alpha, c, cRow, a, aRow, aColumn, b, bRow, bColumn) {
      const [isRowMajorA, isRowMajorB] = [
        aColumn === 1 && (aRow >= terms || rows === 1),
        bColumn === 1 && (bRow >= columns || terms === 1),
      ];
      gemm(
        ROW_MAJOR,
        isRowMajorA ? AS_IT_IS : TRANSPOSED,
        isRowMajorB ? AS_IT_IS : TRANSPOSED,
        rows,
        columns,
        terms,
        alpha,
        heap.subarray(a),
        isRowMajorA ? Math.max(aRow, terms) : Math.max(aColumn, rows),
        heap.subarray(b),
        isRowMajorB ? Math.max(bRow, columns) : Math.max(bColumn, terms),
        1,
        heap.subarray(c),
        Math.max(cRow, columns),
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
 * `threads` is an option. It needs the package koffi, and sets the library to one thread.
 * @throws `INVALID_INPUT` with what to install, or if the library multiplies wrongly.
 * @category Elimination
 */
export function nativeBlas(path?: string): Blas {
  if (path !== undefined && typeof path !== 'string')
    throw invalidInput(`path is ${show(path)}; pass the name of a shared library.`);
  const koffi = attempt(() => createRequire(import.meta.url)('koffi') as Koffi);
  if (!koffi)
    throw invalidInput(
      'A native BLAS is called through the package koffi, which cannot be loaded; run "npm install koffi".',
    );
  const candidates =
    path === undefined ? (USUAL_LIBRARIES[process.platform] ?? USUAL_LIBRARIES.linux!) : [path];
  for (const candidate of candidates) {
    const blas = open(koffi, candidate);
    if (blas && multipliesCorrectly(blas)) return blas;
    if (blas)
      throw invalidInput(
        `${candidate} gives a wrong product on this processor; install another build of it, or do without.`,
      );
  }
  throw invalidInput(
    `No library with cblas_dgemm was found as ${candidates.join(' or ')}; install OpenBLAS (on Debian, "apt install libopenblas0"), or pass the path of one.`,
  );
}
