// A sweep's figures and its report.
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { SweepResult } from '../../coordinator/sweep/types.js';
import { onFile, writeAtomically } from '../../grid/files.js';
import { SAVED_SIZE, type Chart } from '../charts/chart.js';
import { withPlainColours } from '../charts/theme.js';
import { batchesOf } from './batches.js';
import { sweepFigures } from './figures.js';
import { reportOf } from './report.js';

function compose(result: SweepResult) {
  const batches = batchesOf(result.runs);
  const { figures, notes } = sweepFigures(result, batches);
  return { figures, report: () => reportOf(result, batches, figures, notes) };
}

export const sweepCharts = (result: SweepResult): Chart[] => compose(result).figures;

/** One HTML file that needs nothing else. */
export const sweepReport = (result: SweepResult): string => compose(result).report();

/** Ends each saved figure. It holds the file's name, so that a renamed copy is not taken for a stale figure. */
const signature = (file: string) => `\n<!-- gridaccord sweep: ${file} -->\n`;

function isOurs(folder: string, file: string): boolean {
  try {
    return readFileSync(join(folder, file), 'utf8').endsWith(signature(file));
  } catch {
    return false;
  }
}

/** Writes `figures/NAME.svg` and `report.html`, removes the figures of an earlier sweep, and gives the relative paths. */
export function writeFigures(result: SweepResult, folder: string): string[] {
  const { figures, report } = compose(result);
  const pictures = join(folder, 'figures');
  onFile('create', pictures, () => mkdirSync(pictures, { recursive: true }));
  const files = figures.map((figure) => {
    const file = `${figure.name}.svg`;
    writeAtomically(join(pictures, file), withPlainColours(figure.svg(SAVED_SIZE)) + signature(file));
    return file;
  });
  writeAtomically(join(folder, 'report.html'), report());
  onFile('tidy', pictures, () => {
    for (const entry of readdirSync(pictures, { withFileTypes: true })) {
      const stale = entry.isFile() && entry.name.endsWith('.svg') && !files.includes(entry.name);
      if (stale && isOurs(pictures, entry.name)) rmSync(join(pictures, entry.name));
    }
  });
  return [...files.map((file) => `figures/${file}`), 'report.html'];
}
