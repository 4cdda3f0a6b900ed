import { sliceFleet } from '../grid/fleet.js';
import { atDemand, type Problem } from '../grid/problem.js';

const NO_COST = { c0: 0, c1: 0, c2: 0 };

/** What has happened to a system since its run began. */
export class Circumstances {
  /** Units out of service. Their agents still meter their loads and relay messages. */
  readonly tripped = new Set<number>();

  /** Agents that have left, and whose units have stopped. */
  readonly absent: Set<number>;
  /** Links that have failed, each as its end at the lower agent. */
  readonly cut = new Set<number>();

  constructor(
    private loaded: Problem,
    absent: number[] = [],
  ) {
    this.absent = new Set(absent);
  }

  /** Local loads keep their proportions. */
  setDemand(demandMW: number): void {
    this.loaded = atDemand(this.loaded, demandMW);
  }

  /** In a network, the step is at the unit's own bus. */
  stepLoad(unit: number, changeMW: number): void {
    const { localLoadMW, loadMW, demandMW, network } = this.loaded;
    const stepped = (loads: Float64Array) => loads.with(unit, loads[unit] + changeMW);
    const buses = network?.buses.map((bus, k) =>
      k === network.generators[unit].bus ? { ...bus, loadMW: bus.loadMW + changeMW } : bus,
    );
    this.loaded = {
      ...this.loaded,
      localLoadMW: stepped(localLoadMW),
      loadMW: stepped(loadMW),
      demandMW: demandMW + changeMW,
      network: buses && { ...network!, buses },
    };
  }

  /** The problem as it now stands. A unit that is out makes nothing and costs nothing. */
  problem(): Problem {
    const { grid } = this.loaded;
    const fleet = sliceFleet(this.loaded.fleet);
    const units = grid.units.slice();
    for (const i of [...this.tripped, ...this.absent]) {
      fleet.minMW[i] = fleet.maxMW[i] = 0;
      units[i] = { ...units[i], cost: NO_COST, minMW: 0, maxMW: 0 };
    }
    return { ...this.loaded, fleet, grid: { ...grid, units } };
  }
}
