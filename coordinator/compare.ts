import { RULE_NAMES } from '../agents/rule-names.js';
import type { Case } from '../grid/case.js';
import { dispatch, dispatchResult, type DispatchResult } from '../reference/dispatch.js';
import { solveDispatch } from '../reference/solve.js';
import type { RunStatus } from './diagnosis.js';
import { createPlan } from './plan.js';
import type { RunResult } from './result.js';
import type { RunOptions, RunSettings } from './settings.js';
import { run } from './simulation.js';
import { createTimeline } from './timeline.js';

export type CompareOptions = Omit<RunOptions, 'rule' | 'gains'>;

export interface CompareResult {
  version: 1;
  /** `converged` if every rule did; else the status of the first that did not. */
  status: RunStatus;
  reference: DispatchResult;
  runs: (RunResult & { rule: string })[];
  warnings: string[];
  /** Each run has its own gains. */
  settings: Omit<RunSettings, 'rule' | 'gains'>;
}

/** The options of each rule's run. The consensus rules' own options do not go to the ADMM rule. */
export const optionsByRule = <T extends CompareOptions>(options: T) =>
  RULE_NAMES.map((rule) => ({
    ...options,
    rule,
    ...(rule === 'admm' && { classic: false, epsilon: undefined, weights: undefined }),
  }));

function referenceAfterEvents(grid: Case, options: CompareOptions): DispatchResult {
  const problem = createTimeline(createPlan(grid, options)).end.problem();
  return dispatchResult(problem, solveDispatch(problem, { shed: true }));
}

export function comparison(grid: Case, options: CompareOptions, runs: RunResult[]): CompareResult {
  const settings: Partial<RunSettings> = { ...runs.at(-1)!.settings, epsilon: options.epsilon };
  delete settings.rule;
  delete settings.gains;
  return {
    version: 1,
    status: runs.find(({ status }) => status !== 'converged')?.status ?? 'converged',
    reference: options.events ? referenceAfterEvents(grid, options) : dispatch(grid, options),
    runs: runs.map((result) => ({ rule: result.settings.rule, ...result })),
    warnings: [...new Set(runs.flatMap(({ warnings }) => warnings))],
    settings: settings as CompareResult['settings'],
  };
}

/** Runs every built-in rule on one case. */
export function compare(grid: Case, options: CompareOptions = {}): CompareResult {
  return comparison(
    grid,
    options,
    optionsByRule(options).map((each) => run(grid, each)),
  );
}
