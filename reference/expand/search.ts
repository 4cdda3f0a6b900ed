import type { Cut } from './cuts.js';
import { leastShed } from './shedding.js';
import { NO_SHED, costOf, everything, sharesOf, type ByCount, type Plan, type System } from './system.js';

/** The relative difference within which two costs are the same. */
const SAME_COST = 1e-9;
/** Older cuts live on only in the boxes that rest on them. */
const MOST_CUTS = 1000;

/** What is known so far: the plans tried, the cuts that they gave, the best of them and the bounds. */
export class Search {
  readonly cuts: Cut[] = [];
  /** The cheapest plan that sheds no load, or failing that the one that sheds least. */
  best: { plan: Plan; shed: number };
  /** Infinity once it is shown that every plan sheds load. */
  lowerBound = 0;
  upperBound = Infinity;
  /** A plan must cost less than this to be better than the best. */
  cutoff: number;
  /** No plan sheds less. */
  shortfall = 0;
  private readonly tried = new Map<string, boolean>();

  constructor(
    readonly system: System,
    /** On the clock of `performance.now()`. */
    private readonly deadline: number,
    /** Called at the end of each iteration. */
    private readonly onBounds: (lowerBound: number, upperBound: number) => void,
  ) {
    this.best = { plan: everything(system), shed: Infinity };
    this.cutoff = 1.001 * costOf(system, this.best.plan) + 1;
  }

  get secondsLeft(): number {
    return Math.max(this.deadline - performance.now(), 0) / 1000;
  }

  hasTried(plan: Plan): boolean {
    return this.tried.has(plan.join());
  }

  /** Solves the subproblem, and keeps its cut. Returns the load shed. */
  async probe(shares: ByCount): Promise<number> {
    const { shed, cut } = await leastShed(this.system, shares);
    if (cut && this.cuts.push(cut) > MOST_CUTS) this.cuts.shift();
    return shed;
  }

  /** Whether a plan sheds no load. Either way the search learns from it. */
  async serves(plan: Plan): Promise<boolean> {
    const { system, tried } = this;
    if (this.hasTried(plan)) return tried.get(plan.join())!;
    const [shed, cost] = [await this.probe(sharesOf(system, plan)), costOf(system, plan)];
    tried.set(plan.join(), shed <= NO_SHED);
    if (shed > NO_SHED) {
      if (shed < this.best.shed - NO_SHED) this.best = { plan, shed };
    } else if (cost <= this.upperBound) {
      this.best = { plan, shed: 0 };
      this.upperBound = cost;
      this.cutoff = cost - Math.max(SAME_COST * cost, 0.999 * system.costStep - SAME_COST * cost);
    }
    return shed <= NO_SHED;
  }

  /** Ends an iteration, which has shown that no plan cheaper than both `bound` and the best one serves the load. */
  record(bound: number): void {
    this.lowerBound = Math.max(this.lowerBound, bound);
    if (this.lowerBound >= this.cutoff) this.lowerBound = this.upperBound;
    if (this.lowerBound < Infinity) this.onBounds(this.lowerBound, this.upperBound);
  }
}
