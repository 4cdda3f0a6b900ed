import { sliceFleet, type Fleet } from '../grid/fleet.js';
import { groupIndices, sumAt } from '../grid/numbers.js';
import { unservableMW } from '../grid/problem.js';
import { componentsOf } from '../topologies/graph.js';
import { createMarket, type Market } from './certificate.js';
import type { Plan } from './plan.js';

/** The physical grid, as the agents meet it: their units, their metered loads and their links. */
export class World {
  readonly fleet: Fleet;
  readonly loadMW: Float64Array;
  readonly weight: Float64Array;
  /** The groups of agents that can still talk to each other. */
  markets: Market[] = [];

  constructor(private readonly plan: Plan) {
    const { problem, graph } = plan;
    this.fleet = sliceFleet(problem.fleet);
    this.loadMW = problem.loadMW.slice();
    this.weight = plan.weight;
    const { label, count } = componentsOf(graph);
    this.markets = groupIndices(label, count).map((units) => {
      const shedMW = unservableMW(this.fleet, this.loadMW, units);
      for (const i of units) this.loadMW[i] -= shedMW / units.length;
      return createMarket(units, this.loadMW, sumAt(problem.localLoadMW, units));
    });
  }

  get partitioned(): boolean {
    return this.markets.length > this.plan.problem.zones.length;
  }
}
