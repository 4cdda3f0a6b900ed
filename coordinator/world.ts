import type { Readings } from '../agents/host.js';
import { sliceFleet, type Fleet } from '../grid/fleet.js';
import { groupIndices, sumAt } from '../grid/numbers.js';
import { unservableMW, type Problem } from '../grid/problem.js';
import { LossTracker } from '../reference/loss-tracker.js';
import type { Operation } from '../reference/summary.js';
import { componentsOf } from '../topologies/graph.js';
import { createMarket, type Market } from './certificate.js';
import { Circumstances } from './circumstances.js';
import type { Plan } from './plan.js';

/**
 * The physical grid, as the agents meet it. The agents' host holds these same arrays, so a change here is what each
 * plant would meter for itself: its limits, its load and losses, its penalty factor and which of its links work.
 */
export class World {
  readonly fleet: Fleet;
  readonly loadMW: Float64Array;
  readonly weight: Float64Array;
  /** Counts the changes, so that the agents can be told to look again. */
  version = 0;
  /** The groups of agents that can talk to each other. */
  markets: Market[] = [];
  /** The load shed in each market to keep it within reach of its units; negative for a surplus. */
  unmetMW: number[] = [];
  /** The true problem of the moment. */
  problem: Problem;
  losses: LossTracker;
  readonly circumstances: Circumstances;
  private parts: Int32Array[];

  constructor(plan: Plan) {
    this.problem = plan.problem;
    this.circumstances = new Circumstances(plan.problem);
    this.fleet = sliceFleet(plan.problem.fleet);
    this.loadMW = plan.problem.loadMW.slice();
    this.weight = plan.weight;
    this.losses = new LossTracker(plan.problem);
    const { label, count } = componentsOf(plan.graph);
    this.parts = groupIndices(label, count);
    this.publish();
  }

  /** The unit ids of each part, if the graph is in more parts than it is meant to be. */
  partIds(): string[][] | undefined {
    const { zones, grid } = this.problem;
    if (this.parts.length <= zones.length) return undefined;
    return this.parts.map((units) => Array.from(units, (i) => grid.units[i].id));
  }

  change(happen: (now: Circumstances) => void): void {
    happen(this.circumstances);
    this.moveTo(this.circumstances.problem());
  }

  /** Moves to another demand or other limits. Losses stay as they were until they are next metered. */
  moveTo(problem: Problem): void {
    const { lossMW } = this.losses;
    this.problem = problem;
    this.losses = new LossTracker(problem);
    this.losses.lossMW ??= lossMW;
    this.fleet.minMW.set(problem.fleet.minMW);
    this.fleet.maxMW.set(problem.fleet.maxMW);
    this.publish();
  }

  /** Meters the losses at the agents' outputs. Tells whether the network could carry them. */
  meterLosses({ lambda, outputMW }: Readings): boolean {
    const carried = this.losses.update(outputMW);
    const priced = this.losses.priced(this.problem.fleet, lambda);
    for (const key of ['c1', 'c2', 'curveScale'] as const) this.fleet[key].set(priced[key]);
    this.publish();
    return carried;
  }

  /** The agents' readings, with what the grid metered beside them. */
  operation({ lambda, outputMW }: Readings): Operation {
    const { lossMW, terms } = this.losses;
    return { lambda, outputMW, lossMW, sensitivity: terms?.sensitivity, unmetMW: this.unmetMW };
  }

  private publish(): void {
    const { fleet, loadMW, problem } = this;
    loadMW.set(this.losses.loadsOf(problem.loadMW));
    this.unmetMW = this.parts.map((units) => unservableMW(fleet, loadMW, units));
    this.markets = this.parts.map((units, k) => {
      if (this.unmetMW[k] !== 0) for (const i of units) loadMW[i] -= this.unmetMW[k] / units.length;
      return createMarket(units, loadMW, sumAt(problem.localLoadMW, units));
    });
    this.version++;
  }
}
