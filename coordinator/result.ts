import type { Readings } from '../agents/host.js';
import { sum } from '../grid/numbers.js';
import {
  summarise,
  systemPrice,
  totalCostOf,
  type DispatchSummary,
  type Operation,
  type UnitResult,
} from '../reference/summary.js';
import type { Residuals } from './certificate.js';
import { diagnose, withShortfall, type Diagnosis } from './diagnosis.js';
import type { Ending } from './observer.js';
import { runSettings, type Plan } from './plan.js';
import type { RunSettings } from './settings.js';
import type { World } from './world.js';

export interface AgentResult extends UnitResult {
  /** The agent's own price. */
  lambda: number;
  referenceMW: number;
}

export interface EventResult {
  round: number;
  /** What happened, in words. */
  event: string;
  /** The rounds until the agents had settled again; null if the next event or the end came first. */
  recoveryRounds: number | null;
  /** The connected groups of agents after it. */
  parts: number;
  /** The optimum after it. */
  reference: { lambda: number; totalCost: number };
}

export interface RunResult extends DispatchSummary, Diagnosis {
  version: 1;
  units: AgentResult[];
  rounds: number;
  messages: number;
  /** From the lowest agent's price to the highest. */
  lambdaSpread: number;
  /** Generation less demand and losses. */
  imbalanceMW: number;
  reference: { lambda: number; totalCost: number };
  /** The agents' cost less the reference's, relative to the reference's. */
  costGap: number;
  /** When `partitioned`, the unit ids of each part. */
  parts?: string[][];
  /** The load that the units in service cannot cover, or must overshoot. */
  shortfallMW?: number;
  events?: EventResult[];
  warnings: string[];
  settings: RunSettings;
}

/** How a run stood when it ended. */
export interface Outcome {
  readings: Readings;
  residuals: Residuals;
  ending: Ending;
  rounds: number;
  messages: number;
}

export const relativeGap = (cost: number, reference: number): number => (cost - reference) / (Math.abs(reference) || 1);

export function runResult(plan: Plan, world: World, reference: Operation, outcome: Outcome): RunResult {
  const { problem } = world;
  const { rounds, messages } = outcome;
  const readings = world.operation(outcome.readings);
  const summary = summarise(problem, readings);
  const referenceCost = totalCostOf(problem, reference.outputMW);
  const imbalanceMW = sum(readings.outputMW) - summary.demandMW - summary.lossesMW;
  const parts = world.partIds();
  return {
    version: 1,
    ...withShortfall(diagnose(plan, outcome.ending, rounds, outcome.residuals, parts), world.unmetMW),
    ...summary,
    units: summary.units.map((unit, i) =>
      Object.assign(unit, { lambda: readings.lambda[i], referenceMW: reference.outputMW[i] }),
    ),
    rounds,
    messages,
    lambdaSpread: outcome.residuals.lambdaSpread,
    imbalanceMW,
    reference: { lambda: systemPrice(problem, reference.lambda), totalCost: referenceCost },
    costGap: relativeGap(summary.totalCost, referenceCost),
    ...(parts && { parts }),
    warnings: plan.warnings,
    settings: runSettings(plan),
  };
}
