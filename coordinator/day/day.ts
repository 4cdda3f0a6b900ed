import type { Case } from '../../grid/case.js';
import { dailyCurve } from '../../grid/curve.js';
import { InputError } from '../../grid/errors.js';
import { createHorizon, withCurveDemand } from '../../grid/horizon.js';
import { LIMITS, checkSize } from '../../grid/limits.js';
import { atDemand } from '../../grid/problem.js';
import { createPlan, runSettings } from '../plan.js';
import { agentsByPeriod, referenceByPeriod } from './by-period.js';
import { dayReport } from './report.js';
import type { Day, DayOptions, DayResult } from './types.js';

/** Has the agents follow a load curve under ramp limits, beside the centralised dispatcher. */
export async function day(grid: Case, options: DayOptions = {}): Promise<DayResult> {
  const { lookAhead = false, ramps = true, rampPercent, curve = dailyCurve(), onProgress } = options;
  const plan = createPlan(grid, withCurveDemand(grid, options));
  const { problem, choices } = plan;
  if (lookAhead && choices.rule.name !== 'admm')
    throw new InputError(`--look-ahead needs the admm rule, not ${choices.rule.name}`);
  if (choices.events) throw new InputError('a day takes no events; its curve moves the load');
  const horizon = createHorizon(problem, options);
  checkSize(horizon.demandMW.length * problem.fleet.size, LIMITS.unitPeriods, 'units times periods');
  const periods: Day = { ...horizon, problemAt: (k) => atDemand(problem, horizon.demandMW[k]) };

  const ahead = lookAhead ? await import('./ahead.js') : undefined;
  const reference = ahead ? await ahead.referenceAhead(periods) : referenceByPeriod(periods);
  const agents = await (ahead?.agentsAhead(plan, periods, onProgress) ?? agentsByPeriod(plan, periods, options));
  return {
    version: 1,
    ...dayReport(periods, agents, reference, { tolerance: choices.tolerance, lookAhead }),
    warnings: [...plan.warnings, ...horizon.warnings],
    settings: { ...runSettings(plan), gains: agents.gains, curve, lookAhead, ramps, rampPercent },
  };
}
