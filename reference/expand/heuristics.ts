// Quick guesses at a good plan, guided by the cuts. They bring upper bounds early, and prove nothing.
import { weightOf, type Cut } from './cuts.js';
import type { Search } from './search.js';
import { costOf, type Plan, type Route } from './system.js';

const ENOUGH = 1 - 1e-7;
const MOST_REPAIRS = 10;

const dearestFirst = (routes: readonly Route[], plan: Plan) =>
  plan.flatMap((count, k) => (count > 0 ? k : [])).sort((a, b) => routes[b].cost - routes[a].cost);

/** A plan, with its weight in each cut. */
class Draft {
  readonly plan: number[];
  private readonly weights: number[];

  constructor(
    private readonly routes: readonly Route[],
    private readonly cuts: readonly Cut[],
    start: Plan,
  ) {
    this.plan = [...start];
    this.weights = cuts.map((cut) => weightOf(cut, start));
  }

  /** Adds the circuits that do most for their cost until every cut holds. Returns whether that worked. */
  fill(): boolean {
    const { routes, cuts, plan, weights } = this;
    for (;;) {
      const broken = cuts.flatMap((_, c) => (weights[c] < ENOUGH ? c : []));
      if (broken.length === 0) return true;
      let best = { worth: 0, k: -1, n: 0 };
      routes.forEach(({ maxNew, cost }, k) => {
        for (let n = plan[k] + 1; n <= maxNew; n++) {
          let gain = 0;
          for (const c of broken) gain += Math.min((cuts[c][k][n] - cuts[c][k][plan[k]]) / (1 - weights[c]), 1);
          const worth = gain / ((cost + 1e-6) * (n - plan[k]));
          if (gain > 1e-9 && worth > best.worth) best = { worth, k, n };
        }
      });
      if (best.k < 0) return false;
      this.set(best.k, best.n);
    }
  }

  /** Takes out the circuits that no cut needs, the dearest first. */
  trim(): void {
    const { routes, cuts, plan, weights } = this;
    for (const k of dearestFirst(routes, plan)) {
      for (let n = 0; n < plan[k]; n++) {
        if (cuts.every((cut, c) => weights[c] + cut[k][n] - cut[k][plan[k]] >= ENOUGH)) this.set(k, n);
      }
    }
  }

  private set(k: number, n: number): void {
    this.cuts.forEach((cut, c) => (this.weights[c] += cut[k][n] - cut[k][this.plan[k]]));
    this.plan[k] = n;
  }
}

/** Takes circuits out of the best plan for as long as it still serves the load without them. */
export async function thinOut(search: Search, mayGo: (route: Route) => boolean = () => true): Promise<void> {
  const { routes } = search.system;
  for (let before; search.upperBound < Infinity && before !== search.best.plan;) {
    before = search.best.plan;
    for (const k of dearestFirst(routes, before).filter((k) => mayGo(routes[k]))) {
      for (let n = 0; n < search.best.plan[k] && search.secondsLeft > 0; n++) {
        const plan = search.best.plan.with(k, n);
        if (search.cuts.every((cut) => weightOf(cut, plan) >= ENOUGH)) await search.serves(plan);
      }
    }
  }
}

/** Tries lean plans near `start` that meet the cuts, until one serves the load or costs too much. */
export async function repair(search: Search, start: Plan): Promise<void> {
  for (let tries = 0; tries < MOST_REPAIRS && search.secondsLeft > 0; tries++) {
    const draft = new Draft(search.system.routes, search.cuts, start);
    if (!draft.fill()) return;
    draft.trim();
    if (costOf(search.system, draft.plan) >= search.cutoff || (await search.serves(draft.plan))) return;
  }
}

/** Keeps adding to `start` until it serves the load, and thins out the result. */
export async function buildUp(search: Search, start: Plan): Promise<void> {
  for (let plan = start; search.secondsLeft > 0;) {
    const draft = new Draft(search.system.routes, search.cuts, plan);
    if (!draft.fill() || search.hasTried(draft.plan) || (await search.serves(draft.plan))) break;
    plan = draft.plan;
  }
  await thinOut(search);
}
