// Bundles the live page and the saved report's script, with their styles, into dist/viz/assets/.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');
const entries = [
  ['main.ts', 'page'],
  ['report-main.ts', 'report'],
  ['index.html', 'index'],
];

await build({
  absWorkingDir: root,
  entryPoints: entries
    .map(([file, out]) => ({ in: `viz/page/${file}`, out }))
    .filter((entry) => existsSync(join(root, entry.in))),
  outdir: 'dist/viz/assets',
  loader: { '.html': 'copy' },
  bundle: true,
  minify: true,
  target: 'es2022',
  logLevel: 'warning',
});
