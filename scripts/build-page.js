// Bundles the live page and the saved report's script, with their styles, into dist/viz/assets/.
import { join } from 'node:path';
import { build } from 'esbuild';

await build({
  absWorkingDir: join(import.meta.dirname, '..'),
  entryPoints: { page: 'viz/page/main.ts', report: 'viz/page/report-main.ts', index: 'viz/page/index.html' },
  outdir: 'dist/viz/assets',
  loader: { '.html': 'copy' },
  bundle: true,
  minify: true,
  target: 'es2022',
  logLevel: 'warning',
});
