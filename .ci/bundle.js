// Node takes about a millisecond to load a module, so the hundreds of source files are shipped as a few.
import { build } from 'rolldown';

const ENTRY_POINTS = ['index', 'algebra/public', 'statistics/public', 'io/public', 'blas/public', 'cli/main'];

await build({
  input: Object.fromEntries(ENTRY_POINTS.map((name) => [name, `src/${name}.ts`])),
  external: (id, importer) => importer !== undefined && /^[a-z@][\w-]+/.test(id),
  output: {
    dir: 'dist',
    chunkFileNames: 'chunks/[name]-[hash].js',
    // The file of RingMatrix gives SparseMatrix a method, so whatever loads one of the two must load the other.
    codeSplitting: {
      groups: [{ name: 'matrices', test: /algebra[\\/]matrix[\\/](sparse|ring-matrix)\.ts$/ }],
    },
    minifyInternalExports: false,
    comments: { jsdoc: false },
  },
});
