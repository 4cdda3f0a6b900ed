import { hasFlatCost } from '../grid/fleet.js';
import { sum } from '../grid/numbers.js';
import { strengthsOf } from '../topologies/graph.js';
import { normalisedGap } from '../topologies/spectrum.js';
import type { Commission, Survey } from './rule.js';
import { scalesOf } from './scales.js';

export function commissionAdmm({ fleet, loadMW, graph }: Survey): Commission {
  const { priceRange, spanMW, demandMW } = scalesOf(fleet, loadMW);
  const gap = normalisedGap(graph);
  const flat = spanMW.some((_, i) => hasFlatCost(fleet, i));
  const rho = (6 * (sum(spanMW) || demandMW)) / (priceRange * (graph.neighbour.length || 1) * Math.sqrt(2 * gap));
  const pace = 12 / Math.sqrt(gap) + 8;
  return {
    gains: { rho, alpha: flat ? 0.95 : 0.85, averagingRounds: flat ? Math.round(pace) : 0 },
    weight: strengthsOf(graph).map((strength) => rho * strength),
    pace: 20 * pace,
  };
}
