import { hasFlatCost, marginalCost, type Fleet } from '../grid/fleet.js';
import { clamp, sum } from '../grid/numbers.js';
import { strengthsOf } from '../topologies/graph.js';
import { normalisedGap } from '../topologies/spectrum.js';
import type { Commission, Survey } from './rule.js';
import { scalesOf, type Scales } from './scales.js';

/** The accepted chance that an agent never hears a neighbour's means in an epoch. */
const MISS_CHANCE = 1e-4;
/** Sleeping agents miss messages too, so no unreliable link is trusted to deliver more than this share. */
const BEST_DELIVERY = 0.7;

/** The extra rounds for which the means are repeated, so that they reach the other end. */
function holdRoundsFor({ delivery, delay }: NonNullable<Survey['links']>): number {
  const attempts = Math.log(MISS_CHANCE) / Math.log(1 - clamp(delivery, 0.01, BEST_DELIVERY));
  return Math.ceil(delay + attempts) - 1;
}

/** The range of the units' first and last marginal costs, without the lowest tenth and the highest. */
function centralPriceRange(fleet: Fleet, { spanMW, demandMW, priceRange }: Scales): number {
  const ends = new Float64Array(2 * fleet.size);
  let count = 0;
  spanMW.forEach((span, i) => {
    if (span === 0) return;
    const lowMW = Math.max(fleet.minMW[i], -demandMW);
    ends[count++] = marginalCost(fleet, i, lowMW);
    ends[count++] = marginalCost(fleet, i, lowMW + span, 'below');
  });
  const prices = ends.subarray(0, count).sort();
  const trimmed = Math.floor(count / 10);
  const [low, high] = [prices[trimmed], prices[count - 1 - trimmed]];
  return Math.max(high - low, Math.abs(high + low) / 20) || priceRange;
}

export function commissionAdmm({ fleet, loadMW, graph, links }: Survey): Commission {
  const scales = scalesOf(fleet, loadMW);
  const { spanMW, demandMW } = scales;
  const priceRange = centralPriceRange(fleet, scales);
  const flat = spanMW.some((_, i) => hasFlatCost(fleet, i));
  // Roughly the rounds that news takes to cross the graph, and how much unreliable links stretch them.
  const crossing = 1 / Math.sqrt(normalisedGap(graph));
  const slowness = links ? (1 + links.delay / 2) / Math.max(links.delivery, 0.01) : 1;
  const rho = (1.6 * crossing * (sum(spanMW) || demandMW)) / (priceRange * (graph.neighbour.length || 1));
  return {
    gains: {
      rho,
      alpha: flat ? (links ? 0.85 : 0.95) : Math.max(0.9 - 0.4 / crossing, 0.7),
      // Flat costs spiral without restarts. Most other fleets have converged before the first epoch.
      plainRounds: flat ? 0 : Math.round(slowness * (16 * crossing + 28)),
      averagingRounds: Math.round(slowness * (1.5 * crossing + 4)),
      holdRounds: links ? holdRoundsFor(links) : 0,
      penaltyStep: 4,
    },
    weight: strengthsOf(graph).map((strength) => rho * strength),
    pace: slowness * (240 * crossing + 160),
  };
}
