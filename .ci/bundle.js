// Node takes about a millisecond to load a module, so the hundreds of source files are shipped as a few.
import { build } from 'rolldown';

const ENTRY_POINTS = ['index', 'algebra/public', 'statistics/public', 'io/public', 'blas/public', 'cli/main'];

await build({
  input: Object.fromEntries(ENTRY_POINTS.map((name) => [name, `src/${name}.ts`])),
  external: (id, importer) => importer !== undefined && /^[a-z@][\w-]+/.test(id),
  output: {
    dir: 'dist',
    chunkFileNames: 'chunks/[name]-[hash].js',
    minifyInternalExports: false,
    comments: { jsdoc: false },
  },
});
