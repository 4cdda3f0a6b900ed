import type { Curve } from '../../grid/curve.js';
import type { HorizonOptions } from '../../grid/horizon.js';
import type { CommitmentOptions, Verdict } from '../../reference/commit/types.js';
import type { AreaResult, IslandResult, Operation, UnitResult } from '../../reference/summary.js';
import type { Diagnosis, RunStatus } from '../diagnosis.js';
import type { RunOptions, RunSettings } from '../settings.js';
import type { Simulation } from '../simulation.js';

export interface DayOptions extends Omit<RunOptions, 'events'>, HorizonOptions, CommitmentOptions {
  /** First chooses which units are on in each period, as `commit` does. */
  commit?: boolean;
  /**
   * Solves the whole curve as one problem, so that slow units can start early. Needs the ADMM rule. By default, only
   * where committed units could not otherwise follow the curve.
   */
  lookAhead?: boolean;
  /** Called now and then with the share of the work that is done. */
  onProgress?: (share: number) => void;
  /** @internal Follows the commitment, as the `onProgress` of `commit` does. */
  onCommitProgress?: (share: number, gap?: number) => void;
  /** @internal Sees the start and every round, when periods are taken one at a time. */
  watch?: (simulation: Simulation) => void;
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
  /** `on` is there with `commit`. */
  units: (UnitResult & { referenceMW: number; on?: boolean })[];
  islands?: IslandResult[];
  areas?: AreaResult[];
  reference: Totals & { lambda: number };
}

/** The schedule that a day followed. Its `totalCost` is that of its best dispatch, which the bound is for. */
export interface DayCommitment extends Omit<Verdict, 'reason' | 'advice'> {
  totalCost: number;
  startupCost: number;
  shutdownCost: number;
}

export interface DayResult extends Totals, Omit<Diagnosis, 'status'> {
  version: 1;
  /** `infeasible` if the agents converged but some energy is unserved or in surplus; `time-limit` is the commitment's. */
  status: RunStatus | 'time-limit';
  stepHours: number;
  rounds: number;
  messages: number;
  costGap: number;
  /** What the reference would save, serving the same load with no ramp limits. */
  rampCost: number;
  periods: PeriodResult[];
  reference: Totals;
  commitment?: DayCommitment;
  warnings: string[];
  settings: RunSettings &
    CommitmentOptions & { curve: Curve; lookAhead: boolean; ramps: boolean; rampPercent?: number; commit: boolean };
}
