import type { Box, Cut } from './cuts.js';
import type { Proposal } from './master.js';
import { everything, type System } from './system.js';

export interface Branch extends Box {
  /** No plan in the box that sheds no load costs less. */
  bound: number;
  /** The cuts to start from. */
  cuts: readonly Cut[];
  /** Which corridor's count was pushed, down (0) or up (1), and how far, to make this box. */
  push?: { k: number; way: number; distance: number };
}

const WHOLE = 1e-7;

/** The boxes that may still hold a better plan. The tree outlives each new cut, so the master never starts afresh. */
export class Tree {
  /** By falling bound. */
  private readonly open: Branch[];
  /** By corridor and way: what pushing its count by one has added to the bound so far. */
  private readonly history: { gain: number; times: number }[][];

  constructor(private readonly system: System) {
    this.open = [{ low: system.routes.map(() => 0), high: everything(system), bound: 0, cuts: [] }];
    this.history = system.routes.map(() => [0, 1].map(() => ({ gain: 0, times: 0 })));
  }

  /** The least bound of any box. */
  get bound(): number {
    return this.open.at(-1)?.bound ?? Infinity;
  }

  take(): Branch {
    return this.open.pop()!;
  }

  put(branch: Branch): void {
    this.open.splice(this.open.findLastIndex(({ bound }) => bound >= branch.bound) + 1, 0, branch);
  }

  /** Notes the bound that a box turned out to have. */
  learn({ push, bound: before }: Branch, after: number): void {
    if (!push) return;
    const record = this.history[push.k][push.way];
    record.gain += Math.min(Math.max(after - before, 0), before / 2) / push.distance;
    record.times++;
  }

  /** Drops the counts that would take a box's bound to `cutoff`, and halves the rest where that promises most. */
  split(bound: number, { shares, penalty, binding, ...proposal }: Proposal, cutoff: number): void {
    const allowed = (extra: number) => proposal.bound + extra < cutoff;
    const low = penalty.map((counts) => counts.findIndex(allowed));
    const high = penalty.map((counts) => counts.findLastIndex(allowed));
    let best: { score: number; k: number; n: number; distances: number[] } | undefined;
    shares.forEach((counts, k) => {
      for (let n = low[k]; n < high[k]; n++) {
        const distances = [0, 0];
        counts.forEach((share, m) =>
          m > n ? (distances[0] += share * (m - n)) : (distances[1] += share * (n + 1 - m)),
        );
        const [down, up] = distances.map((distance, way) => Math.max(distance * this.rate(k, way), 1e-3));
        const score = Math.min(...distances) > WHOLE ? down * up : 0;
        if (!best || score > best.score) best = { score, k, n, distances };
      }
    });
    const shared = { low, high, bound, cuts: binding };
    if (!best) return this.put(shared);
    const { k, n, distances, score } = best;
    const push = (way: number) => (score > 0 ? { k, way, distance: distances[way] } : undefined);
    this.put({ ...shared, high: high.with(k, n), push: push(0) });
    this.put({ ...shared, low: low.with(k, n + 1), push: push(1) });
  }

  private rate(k: number, way: number): number {
    const { gain, times } = this.history[k][way];
    return times > 0 ? gain / times : this.system.routes[k].cost / 2;
  }
}
