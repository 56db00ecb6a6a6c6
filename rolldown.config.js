// Node takes about two milliseconds to load a module, so the 280 source files are shipped as a few.
export default {
  input: Object.fromEntries(
    ['index', 'algebra/public', 'statistics/public', 'io/public', 'blas/public', 'cli/main'].map((name) => [
      name,
      `src/${name}.ts`,
    ]),
  ),
  external: /^[^./]+($|\/(?!.*\.ts$))/,
  output: {
    dir: 'dist',
    chunkFileNames: 'chunks/[name]-[hash].js',
    minifyInternalExports: false,
    comments: { jsdoc: false },
  },
};
