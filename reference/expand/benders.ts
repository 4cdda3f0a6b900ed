// Benders decomposition. The master is solved by branch and bound, least bound first; its plans go to the subproblem,
// whole or not, and the cuts that come back hold in every box.
import { brokenBy, type Box, type Cut } from './cuts.js';
import { buildUp, repair, thinOut } from './heuristics.js';
import { propose, type Proposal } from './master.js';
import { minimiseShedding } from './milp.js';
import type { Search } from './search.js';
import type { ByCount, Plan } from './system.js';
import { Tree, type Branch } from './tree.js';

/** For the first box and the others: how many fractional plans go to the subproblem, and how deep a cut must be. */
const EFFORT = { first: { tries: 200, depth: 1e-3 }, later: { tries: 1, depth: 0.1 } };
const CUTS_AT_A_TIME = 10;
const BOXES_BETWEEN_REPAIRS = 20;
/** With no plan found by then, there may be none, which a search by cost is slow to show. */
const BOXES_BEFORE_DOUBT = 200;
const NUDGE = 0.02;

const isWhole = (shares: ByCount) => shares.every((counts) => counts.some((share) => share > 1 - 1e-7));

const rounded = (shares: ByCount): Plan =>
  shares.map((counts) => Math.round(counts.reduce((mean, share, n) => mean + share * n, 0)));

/** A little towards the middle of the box: of the many optimal duals, that picks those which say most about the rest. */
const nudged = (shares: ByCount, { low, high }: Box): ByCount =>
  shares.map((counts, k) =>
    counts.map((share, n) => (n < low[k] || n > high[k] ? 0 : share + NUDGE * (1 / (high[k] - low[k] + 1) - share))),
  );

/** Goes between master and subproblem in one box, until the box is ruled out or needs splitting. */
async function refine(search: Search, tree: Tree, box: Branch, effort: typeof EFFORT.first): Promise<Proposal> {
  const cuts = new Set<Cut>(box.cuts);
  for (let tries = effort.tries, lookUps = 2 * tries; ;) {
    const proposal = await propose(search.system, box, [...cuts]);
    const { shares, bound } = proposal;
    if (bound >= search.cutoff || search.secondsLeft === 0) return proposal;
    const whole = isWhole(shares);
    const broken = (margin: number, among = search.cuts) =>
      brokenBy(shares, box, among, margin).filter((cut) => !cuts.has(cut));

    let found = whole || lookUps-- > 0 ? broken(1e-5) : [];
    if (found.length === 0) {
      if (whole ? search.hasTried(rounded(shares)) : tries-- <= 0) return proposal;
      if (whole) await search.serves(rounded(shares));
      else await search.probe(nudged(shares, box));
      search.record(Math.min(Math.max(bound, box.bound), tree.bound));
      found = broken(whole ? 1e-5 : effort.depth, search.cuts.slice(-1));
    }
    if (found.length === 0) return proposal;
    for (const cut of found.slice(0, CUTS_AT_A_TIME)) cuts.add(cut);
  }
}

/** Runs until the bounds meet, no plan is left or time is up. */
export async function solveByBenders(search: Search): Promise<void> {
  const tree = new Tree(search.system);
  for (let boxes = 0; tree.bound < search.cutoff && search.secondsLeft > 0; boxes++) {
    if (boxes === BOXES_BEFORE_DOUBT && search.upperBound === Infinity) {
      await minimiseShedding(search);
      if (search.lowerBound === Infinity) return;
      await thinOut(search);
    }
    const box = tree.take();
    if (box.low.every((count, k) => count === box.high[k])) {
      await search.serves(box.low);
      continue;
    }
    const proposal = await refine(search, tree, box, boxes === 0 ? EFFORT.first : EFFORT.later);
    const bound = Math.max(proposal.bound, box.bound);
    tree.learn(box, Math.min(bound, search.cutoff));
    if (bound < search.cutoff && boxes % BOXES_BETWEEN_REPAIRS === 0) {
      await (boxes === 0 ? buildUp : repair)(search, rounded(proposal.shares));
    }
    if (bound < search.cutoff) tree.split(bound, proposal, search.cutoff);
  }
  search.record(tree.bound);
}
