import { sum } from '../../grid/numbers.js';
import type { ByCount, Plan } from './system.js';

/** In every plan that sheds no load, the weights of its corridors' counts add up to at least 1. */
export type Cut = ByCount;

/** The plans whose counts lie between two plans'. */
export interface Box {
  low: Plan;
  high: Plan;
}

/** The cut for "the relief that a plan brings is at least `need`", tightened by the counts being whole. */
export function cutOf(relief: ByCount, need: number): Cut | undefined {
  const least = relief.map((counts) => Math.min(...counts));
  const rest = need - sum(least);
  // Each corridor gives its least anyway, and one that gives all the rest settles the matter by itself.
  return rest > 0 ? relief.map((counts, k) => counts.map((each) => Math.min((each - least[k]) / rest, 1))) : undefined;
}

/** A cut's weights, tightened in the same way for the plans of a box. Undefined if they all meet it. */
export function withinBox(cut: Cut, { low, high }: Box): ((k: number, n: number) => number) | undefined {
  const least = new Array<number>(low.length);
  let rest = 1;
  for (let k = 0; k < low.length; k++) {
    let smallest = 1;
    for (let n = low[k]; n <= high[k]; n++) if (cut[k][n] < smallest) smallest = cut[k][n];
    least[k] = smallest;
    rest -= smallest;
  }
  return rest > 1e-6 ? (k, n) => Math.min((cut[k][n] - least[k]) / rest, 1) : undefined;
}

/** The cuts that a fractional plan in a box misses by more than `margin`, the worst first. */
export function brokenBy(shares: ByCount, box: Box, cuts: readonly Cut[], margin: number): Cut[] {
  const used = shares.flatMap((counts, k) => [...counts].flatMap((share, n) => (share > 0 ? { k, n, share } : [])));
  const weighed = cuts.map((cut) => {
    const weight = withinBox(cut, box);
    return { cut, total: weight ? used.reduce((total, { k, n, share }) => total + share * weight(k, n), 0) : 1 };
  });
  return weighed
    .filter(({ total }) => total < 1 - margin)
    .sort((a, b) => a.total - b.total)
    .map(({ cut }) => cut);
}

export function weightOf(cut: Cut, plan: Plan): number {
  let total = 0;
  for (let k = 0; k < plan.length; k++) total += cut[k][plan[k]];
  return total;
}
