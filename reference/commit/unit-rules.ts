import type { Unit } from '../../grid/case.js';
import { costAt, type Cost } from '../../grid/cost.js';
import type { Horizon } from '../../grid/horizon.js';
import { clamp } from '../../grid/numbers.js';

export type Range = [lowMW: number, highMW: number];

/** What one unit may do, counted in periods. */
export interface UnitRules {
  cost: Cost;
  startupCost: number;
  shutdownCost: number;
  /** Its limits, cut down to what the loads could ever ask of it. */
  range: Range;
  /** Its outputs in the first period of the day, in the period it starts, and in the last before it stops. */
  first: Range;
  starting: Range;
  stopping: Range;
  riseMW: number;
  fallMW: number;
  upPeriods: number;
  downPeriods: number;
  /** Absent if the first period is free. */
  wasOn?: boolean;
  /** For how many periods it must stay as it was. */
  heldPeriods: number;
  /** Whether being on at no output is never worse than being off. */
  idlesFree: boolean;
}

export function unitRules(unit: Unit, range: Range, horizon: Horizon, i: number): UnitRules {
  const { cost, minMW, maxMW, initialMW, initialHours = Infinity } = unit;
  const { startupCost = 0, shutdownCost = 0, minUpHours = 0, minDownHours = 0 } = unit;
  const [riseMW, fallMW] = [horizon.riseMW[i], horizon.fallMW[i]];
  const periods = (hours: number) => Math.max(Math.ceil(hours / horizon.stepHours - 1e-6), 0);
  const within = (lowMW: number, highMW: number): Range => [clamp(lowMW, ...range), clamp(highMW, ...range)];
  const wasOn = initialMW === undefined ? undefined : initialMW !== 0;
  const tooFarToStop = !!initialMW && (initialMW > Math.max(minMW, fallMW) || initialMW < Math.min(maxMW, -riseMW));
  const first = initialMW === undefined ? range : within(initialMW - fallMW, initialMW + riseMW);
  const stopping = within(-riseMW, fallMW);
  const stepsFor = (distanceMW: number, rampMW: number) =>
    distanceMW > 1e-9 ? Math.ceil(distanceMW / rampMW - 1e-9) : 0;
  const periodsToStop =
    1 + Math.max(stepsFor(first[0] - stopping[1], fallMW), stepsFor(stopping[0] - first[1], riseMW));
  const owedHours = wasOn === undefined ? 0 : (wasOn ? minUpHours : minDownHours) - initialHours;
  return {
    ...{ cost, startupCost, shutdownCost, range, riseMW, fallMW, wasOn, first, stopping },
    starting: within(-fallMW, riseMW),
    upPeriods: Math.max(periods(minUpHours), 1),
    downPeriods: Math.max(periods(minDownHours), 1),
    heldPeriods: Math.max(periods(owedHours), tooFarToStop ? periodsToStop : 0),
    idlesFree: minMW <= 0 && maxMW >= 0 && costAt(cost, 0) <= 0 && (wasOn !== false || startupCost === 0),
  };
}

/** The state that a unit's past holds it to in period t, if any. */
export const heldState = ({ wasOn, heldPeriods }: UnitRules, t: number): boolean | undefined =>
  t < heldPeriods ? wasOn : undefined;

/** The states `wanted`, with the unit also on wherever its past or its minimum times require, and off where they do. */
export function keepingTimes(rules: UnitRules, wanted: boolean[]): boolean[] {
  const on = wanted.map((state, t) => heldState(rules, t) ?? state);
  on.forEach((state, t) => {
    if (state === (on[t - 1] ?? rules.wasOn ?? state)) return;
    if (state) on.fill(true, t, t + rules.upPeriods);
    else if (on.slice(t, t + rules.downPeriods).includes(true)) on.fill(true, t, on.indexOf(true, t));
  });
  return on;
}

/** Whether a unit's choice in one period has no bearing on any other. */
export function isMemoryless(rules: UnitRules): boolean {
  const { range, riseMW, fallMW, startupCost, shutdownCost, upPeriods, downPeriods, heldPeriods } = rules;
  const unramped = Math.min(riseMW, fallMW) >= Math.max(range[1], 0) - Math.min(range[0], 0);
  return unramped && startupCost + shutdownCost === 0 && upPeriods === 1 && downPeriods === 1 && heldPeriods === 0;
}
