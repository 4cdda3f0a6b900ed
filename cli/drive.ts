import { Breather } from '../coordinator/breather.js';
import type { RunResult } from '../coordinator/result.js';
import type { Simulation } from '../coordinator/simulation.js';
import type { Case } from '../grid/case.js';
import { csvRow } from '../grid/csv.js';
import type { AtomicFile } from '../grid/files.js';
import { grouped } from '../grid/words.js';
import { openOutput } from './output.js';
import { withProgress } from './progress.js';
import type { ReportFile } from './report.js';

export type Watcher = (simulation: Simulation) => void;

/** The error falls about geometrically, so its logarithm makes an even bar. */
export const convergenceBar = (label: string, round: number, error: number, tolerance: number): [number, string] => [
  Math.log(error) / Math.log(tolerance),
  `${label}: round ${grouped(round)}, error ${error.toExponential(1)}`,
];

/** Runs to the end, showing progress and letting signals in. Watchers see the start and every round. */
export function drive(simulation: Simulation, ...given: (Watcher | undefined)[]): Promise<RunResult> {
  const watchers = given.filter((watcher) => watcher !== undefined);
  const { rule, tolerance } = simulation.plan.choices;
  return withProgress(async (progress) => {
    for (const watch of watchers) watch(simulation);
    for (const breather = new Breather(); !simulation.finished;) {
      simulation.step();
      for (const watch of watchers) watch(simulation);
      if (!breather.due) continue;
      progress.update(() => convergenceBar(rule.name, simulation.round, simulation.residuals().error, tolerance));
      await breather.pause();
    }
    return simulation.result();
  });
}

export function openTrace(path: string | undefined): { file: AtomicFile; watch: Watcher } | undefined {
  const file = openOutput(path)?.write(csvRow(['round', 'unit', 'lambda', 'outputMW', 'mismatchMW', 'rule']));
  if (!file) return undefined;
  const watch: Watcher = (simulation) => {
    const { round, lambda, outputMW, mismatchMW } = simulation.snapshot();
    const { problem, choices } = simulation.plan;
    problem.grid.units.forEach(({ id }, i) => {
      file.write(csvRow([round, id, lambda[i], outputMW[i], mismatchMW[i], choices.rule.name]));
    });
  };
  return { file, watch };
}

/** The chart code loads only if a report is asked for. */
export async function openReport(
  path: string | undefined,
  grid: Case,
  kind: 'run' | 'compare' | 'day',
): Promise<ReportFile | undefined> {
  return path === undefined ? undefined : new (await import('./report.js')).ReportFile(path, grid, kind);
}
