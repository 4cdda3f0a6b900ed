import type { Case } from '../../grid/case.js';
import { dailyCurve } from '../../grid/curve.js';
import { InputError } from '../../grid/errors.js';
import { createDay, createHorizon, withCurveDemand } from '../../grid/horizon.js';
import { LIMITS, checkSize } from '../../grid/limits.js';
import { createPlan, runSettings } from '../plan.js';
import { agentsByPeriod, referenceByPeriod } from './by-period.js';
import { dayReport } from './report.js';
import type { DayOptions, DayResult } from './types.js';

/** @internal */
type Watchers = Pick<DayOptions, 'onProgress' | 'watch'>;

const COMMITMENT_FLAGS = {
  reservePercent: '--reserve',
  reserveMW: '--reserve',
  gap: '--gap',
  timeLimitSeconds: '--time-limit',
} as const;

const LOOKED_AHEAD =
  'One period at a time, the committed units could not follow the curve, so the agents looked ahead; --no-look-ahead stops that.';

function checkUncommitted(options: DayOptions): void {
  for (const [key, flag] of Object.entries(COMMITMENT_FLAGS)) {
    if (options[key as keyof DayOptions] !== undefined)
      throw new InputError(`${flag} applies to the commitment; add --commit`);
  }
}

/** @internal Checks a day and commits its units. Returns the rest of the work. */
export async function prepareDay(grid: Case, options: DayOptions): Promise<(watchers: Watchers) => Promise<DayResult>> {
  const { commit = false, ramps = true, rampPercent, curve = dailyCurve() } = options;
  const plan = createPlan(grid, withCurveDemand(grid, options));
  const { problem, choices } = plan;
  if (options.lookAhead && choices.rule.name !== 'admm')
    throw new InputError(`--look-ahead needs the admm rule, not ${choices.rule.name}`);
  if (choices.events) throw new InputError('a day takes no events; its curve moves the load');
  if (!commit) checkUncommitted(options);
  const horizon = createHorizon(problem, options);
  checkSize(horizon.demandMW.length * problem.fleet.size, LIMITS.unitPeriods, 'units times periods');
  const committed = commit ? await (await import('./commitment.js')).commitDay(problem, horizon, options) : undefined;
  const periods = committed?.day ?? createDay(problem, horizon);

  return async (watchers) => {
    // A commitment keeps no spare units on for agents that do not see a ramp coming.
    const mayLook = commit && choices.rule.name === 'admm' && !watchers.watch && options.lookAhead === undefined;
    const byPeriod = options.lookAhead ? [] : referenceByPeriod(periods);
    const mustLook = mayLook && byPeriod.some(({ unmetMW = [] }) => unmetMW.some(Boolean));
    const lookAhead = options.lookAhead ?? mustLook;
    const ahead = lookAhead ? await import('./ahead.js') : undefined;
    const reference = ahead ? await ahead.referenceAhead(periods) : byPeriod;
    const agents = await (ahead?.agentsAhead(plan, periods, watchers.onProgress) ??
      agentsByPeriod(plan, periods, watchers));
    return {
      version: 1,
      ...dayReport(periods, agents, reference, { tolerance: choices.tolerance, lookAhead, committed }),
      commitment: committed?.summary,
      warnings: [
        ...plan.warnings,
        ...horizon.warnings,
        ...(committed?.warnings ?? []),
        ...(mustLook ? [LOOKED_AHEAD] : []),
      ],
      settings: {
        ...runSettings(plan),
        gains: agents.gains,
        curve,
        lookAhead,
        ramps,
        rampPercent,
        commit,
        ...committed?.choices,
      },
    };
  };
}

/** Has the agents follow a load curve under ramp limits, beside the centralised dispatcher. */
export async function day(grid: Case, options: DayOptions = {}): Promise<DayResult> {
  return (await prepareDay(grid, options))(options);
}
