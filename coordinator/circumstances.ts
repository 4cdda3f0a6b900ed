import { sliceFleet } from '../grid/fleet.js';
import { atDemand, type Problem } from '../grid/problem.js';

const NO_COST = { c0: 0, c1: 0, c2: 0 };

/** What has happened to a system since its run began. */
export class Circumstances {
  /** Units out of service. Their agents still meter their loads and relay messages. */
  readonly tripped = new Set<number>();

  constructor(private loaded: Problem) {}

  /** Local loads keep their proportions. */
  setDemand(demandMW: number): void {
    this.loaded = atDemand(this.loaded, demandMW);
  }

  /** The problem as it now stands. A unit that is out makes nothing and costs nothing. */
  problem(): Problem {
    const { grid } = this.loaded;
    const fleet = sliceFleet(this.loaded.fleet);
    const units = grid.units.slice();
    for (const i of this.tripped) {
      fleet.minMW[i] = fleet.maxMW[i] = 0;
      units[i] = { ...units[i], cost: NO_COST, minMW: 0, maxMW: 0 };
    }
    return { ...this.loaded, fleet, grid: { ...grid, units } };
  }
}
