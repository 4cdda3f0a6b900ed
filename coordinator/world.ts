import type { Readings } from '../agents/host.js';
import { sliceFleet, type Fleet } from '../grid/fleet.js';
import { sumAt } from '../grid/numbers.js';
import { unservableMW, type Problem } from '../grid/problem.js';
import { LossTracker } from '../reference/loss-tracker.js';
import type { Operation } from '../reference/summary.js';
import { createMarket, type Market } from './certificate.js';
import { Circumstances } from './circumstances.js';
import type { Plan } from './plan.js';
import { reachOf, type Reach } from './reach.js';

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
  private reach: Reach;

  constructor(
    private readonly plan: Plan,
    absent: number[] = [],
  ) {
    this.problem = plan.problem;
    this.circumstances = new Circumstances(plan.problem, absent);
    this.fleet = sliceFleet(plan.problem.fleet);
    this.loadMW = plan.problem.loadMW.slice();
    this.weight = plan.weight.slice();
    this.losses = new LossTracker(plan.problem);
    this.reach = reachOf(plan.graph, this.circumstances);
    if (absent.length > 0) this.change(() => {});
    else this.publish();
  }

  /** The unit ids of each part, if the graph is in more parts than it is meant to be. */
  partIds(): string[][] | undefined {
    const { zones, grid } = this.problem;
    const { parts, heirs } = this.reach;
    if (parts.length <= zones.filter(({ units }) => units.some((i) => !heirs.has(i))).length) return undefined;
    return parts.map((units) => Array.from(units, (i) => grid.units[i].id));
  }

  change(happen: (now: Circumstances) => void): void {
    happen(this.circumstances);
    this.reach = reachOf(this.plan.graph, this.circumstances);
    this.weight.set(this.plan.weight);
    for (const end of this.reach.down) this.weight[end] = 0;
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
  meterLosses(readings: Readings): boolean {
    const { lambda, outputMW } = this.operation(readings);
    const carried = this.losses.update(outputMW);
    const priced = this.losses.priced(this.problem.fleet, lambda);
    for (const key of ['c1', 'c2', 'curveScale'] as const) this.fleet[key].set(priced[key]);
    this.publish();
    return carried;
  }

  /** The agents' readings, with what the grid metered beside them. An absent agent's load pays its heir's price. */
  operation({ lambda, outputMW }: Readings): Operation {
    const { lossMW, terms } = this.losses;
    const { heirs } = this.reach;
    const prices = heirs.size > 0 ? lambda.map((_, i) => lambda[heirs.get(i) ?? i]) : lambda;
    const outputs = heirs.size > 0 ? outputMW.map((output, i) => (heirs.has(i) ? 0 : output)) : outputMW;
    return { lambda: prices, outputMW: outputs, lossMW, sensitivity: terms?.sensitivity, unmetMW: this.unmetMW };
  }

  private publish(): void {
    const { fleet, loadMW, problem } = this;
    loadMW.set(this.losses.loadsOf(problem.loadMW));
    const { parts, heirs } = this.reach;
    const billedMW = heirs.size > 0 ? problem.localLoadMW.slice() : problem.localLoadMW;
    let strandedMW = 0;
    for (const [i, heir] of heirs) {
      if (heir === undefined) strandedMW += loadMW[i];
      else for (const loads of [loadMW, billedMW]) loads[heir] += loads[i];
      loadMW[i] = 0;
    }
    this.unmetMW = parts.map((units) => unservableMW(fleet, loadMW, units));
    if (strandedMW !== 0) this.unmetMW.push(strandedMW);
    this.markets = parts.map((units, k) => {
      if (this.unmetMW[k] !== 0) for (const i of units) loadMW[i] -= this.unmetMW[k] / units.length;
      return createMarket(units, loadMW, sumAt(billedMW, units));
    });
    this.version++;
  }
}
