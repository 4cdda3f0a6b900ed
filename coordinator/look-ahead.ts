import { stepAwake, type Bus } from '../agents/bus.js';
import { gainsAhead, startHorizon } from '../agents/horizon.js';
import { createHost, type Readings } from '../agents/host.js';
import type { Gains } from '../agents/rule.js';
import { groupIndices } from '../grid/numbers.js';
import type { Stage } from '../grid/stage.js';
import { componentsOf } from '../topologies/graph.js';
import { createMarket, measure, type Market, type Residuals } from './certificate.js';
import { busFor, type Plan } from './plan.js';

/** Agents that settle all the periods of a curve together, on one bus a period. */
export class LookAhead {
  round = 0;
  /** Each period's `{lambda, mismatch}` counts as one. */
  messages = 0;
  readonly gains: Gains;
  /** One for each period. */
  readonly readings: Readings[];
  private readonly buses: Bus[];
  private readonly agents: ReturnType<typeof startHorizon>;
  private readonly parts: Int32Array[];
  private readonly residuals: Residuals = { lambdaSpread: 0, meanLambda: 0, imbalanceMW: 0, error: 0 };
  private markets: Market[][] = [];

  constructor(
    private readonly plan: Plan,
    private readonly stages: Stage[],
  ) {
    const { graph, weight } = plan;
    const { label, count } = componentsOf(graph);
    this.parts = groupIndices(label, count);
    this.gains = { ...gainsAhead(plan.gains), ...plan.choices.gains };
    // The buses share a seed, so an agent sleeps, and its message is lost or late, in all periods at once.
    this.buses = stages.map(() => busFor(plan, weight));
    const hosts = stages.map(({ fleet, loadMW }, t) =>
      createHost({ fleet, loadMW, firstLink: graph.firstLink, weight }, this.buses[t].mail),
    );
    this.readings = hosts.map(({ lambda, outputMW }) => ({ lambda, outputMW }));
    this.agents = startHorizon(hosts, stages, this.gains);
    this.refresh();
  }

  step(): void {
    for (const bus of this.buses) this.messages += bus.deliver();
    stepAwake(this.agents, this.plan.graph.size, this.buses[0], ++this.round);
  }

  /** Call after changing the stages' loads or costs in place. */
  refresh(): void {
    this.markets = this.stages.map(({ loadMW }) => this.parts.map((units) => createMarket(units, loadMW)));
    this.agents.refresh();
  }

  /** The worst relative price spread or imbalance of any market in any period. */
  error(): number {
    return this.readings.reduce(
      (worst, readings, t) =>
        Math.max(worst, measure(this.markets[t], readings, this.plan.priceScale, this.residuals).error),
      0,
    );
  }
}
