import type { Curve } from '../../grid/curve.js';
import type { Horizon, HorizonOptions } from '../../grid/horizon.js';
import type { Problem } from '../../grid/problem.js';
import type { AreaResult, IslandResult, Operation, UnitResult } from '../../reference/summary.js';
import type { Diagnosis, RunStatus } from '../diagnosis.js';
import type { RunOptions, RunSettings } from '../settings.js';
import type { Simulation } from '../simulation.js';

export interface DayOptions extends Omit<RunOptions, 'events'>, HorizonOptions {
  /** Solves the whole curve as one problem, so that slow units can start early. Needs the ADMM rule. */
  lookAhead?: boolean;
  /** Called now and then with the share of the work that is done. */
  onProgress?: (share: number) => void;
  /** @internal Sees the start and every round, when periods are taken one at a time. */
  watch?: (simulation: Simulation) => void;
}

/** A problem for each period, with its units' full limits. */
export interface Day extends Horizon {
  problemAt(period: number): Problem;
}

/** How the agents ended one period. */
export interface AgentPeriod extends Operation {
  rounds: number;
  diagnosis: Diagnosis;
}

export interface AgentDay {
  periods: AgentPeriod[];
  rounds: number;
  messages: number;
  gains: RunSettings['gains'];
}

export interface Totals {
  /** Over the period's or the day's whole length. */
  totalCost: number;
  unservedMWh: number;
  surplusMWh: number;
}

export interface PeriodResult extends Totals {
  time: string;
  status: RunStatus;
  demandMW: number;
  lossesMW: number;
  lambda: number;
  /** With look-ahead all periods are solved together, and each shows the rounds of the whole. */
  rounds: number;
  costGap: number;
  /** The units that moved as far as their ramps allow. */
  rampBound: string[];
  units: (UnitResult & { referenceMW: number })[];
  islands?: IslandResult[];
  areas?: AreaResult[];
  reference: Totals & { lambda: number };
}

export interface DayResult extends Totals, Diagnosis {
  version: 1;
  /** `infeasible` if the agents converged but some energy is unserved or in surplus. */
  status: RunStatus;
  stepHours: number;
  rounds: number;
  messages: number;
  costGap: number;
  /** What the reference would save, serving the same load with no ramp limits. */
  rampCost: number;
  periods: PeriodResult[];
  reference: Totals;
  warnings: string[];
  settings: RunSettings & { curve: Curve; lookAhead: boolean; ramps: boolean; rampPercent?: number };
}
