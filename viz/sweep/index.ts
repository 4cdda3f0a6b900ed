import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { SweepResult } from '../../coordinator/sweep/types.js';
import { onFile, writeAtomically } from '../../grid/files.js';
import { grouped, plural } from '../../grid/words.js';
import { staticReport } from '../report-page.js';

export function sweepReport({ name, runs, warnings, settings }: SweepResult): string {
  const converged = runs.filter(({ status }) => status === 'converged').length;
  const summary = `${grouped(converged)} of ${plural(runs.length, 'run')} converged.`;
  return staticReport({ title: name, summary, warnings, settings, charts: [] });
}

export function writeFigures(result: SweepResult, folder: string): string[] {
  onFile('create', folder, () => mkdirSync(folder, { recursive: true }));
  writeAtomically(join(folder, 'report.html'), sweepReport(result));
  return ['report.html'];
}
