// Compiles the AssemblyScript kernels and embeds the bytes in a module, so that nothing is fetched at run time.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const flags = '-O3 --noAssert --enable simd --runtime stub --importMemory --outFile kernels.wasm'.split(' ');
let bytes;
const { error } = await asc.main(['src/dense/kernels/assembly/kernels.ts', ...flags], {
  stderr: process.stderr,
  writeFile: (name, contents) => name.endsWith('.wasm') && (bytes = contents),
});
if (error) throw error;

writeFileSync(
  'src/dense/kernels/simd-bytes.ts',
  `// Generated from assembly/kernels.ts by \`npm run build\`.
export const simdBase64: string = '${Buffer.from(bytes).toString('base64')}';
`,
);
