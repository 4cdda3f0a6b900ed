import type { Case } from '../grid/case.js';
import { checkFeasible, createProblem, type Problem, type ProblemOptions } from '../grid/problem.js';
import { clearZones } from './merit-order.js';
import { summarise, type DispatchSummary, type Operation } from './summary.js';

export type DispatchOptions = ProblemOptions;

export interface DispatchSettings extends Partial<NonNullable<Case['source']>> {
  case: string;
  demandMW: number;
  interchange: Problem['interchange'];
}

export interface DispatchResult extends DispatchSummary {
  version: 1;
  status: 'optimal';
  warnings: string[];
  settings: DispatchSettings;
}

export const dispatchSettings = ({ grid, demandMW, interchange }: Problem): DispatchSettings => ({
  case: grid.name,
  ...grid.source,
  demandMW,
  interchange,
});

export function solveDispatch({ fleet, loadMW, zones }: Problem): Operation {
  checkFeasible(fleet, loadMW, zones);
  return clearZones(fleet, loadMW, zones);
}

/** The exact, centralised cheapest dispatch. */
export function dispatch(grid: Case, options: DispatchOptions = {}): DispatchResult {
  const problem = createProblem(grid, options);
  const summary = summarise(problem, solveDispatch(problem));
  return { version: 1, status: 'optimal', ...summary, warnings: problem.warnings, settings: dispatchSettings(problem) };
}
