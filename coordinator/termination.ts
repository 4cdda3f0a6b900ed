import type { TerminationSettings } from '../agents/termination.js';
import { sumAt } from '../grid/numbers.js';
import { PRICE_FLOOR, createMarket } from './certificate.js';
import type { Plan } from './plan.js';

/**
 * The constants of the agents' own stopping test. The loads that agents add up include losses and exports, which the
 * observer's scale leaves out, so they are also given the smallest scale of any zone that has more than one agent.
 */
export function commissionTermination(
  { problem, priceScale }: Pick<Plan, 'problem' | 'priceScale'>,
  tolerance: number,
): TerminationSettings {
  const { zones, loadMW, localLoadMW } = problem;
  const scaleMW = zones
    .filter(({ units }) => units.length > 1)
    .map(({ units }) => createMarket(units, loadMW, sumAt(localLoadMW, units)).scaleMW)
    .reduce((a, b) => Math.min(a, b), Number.MAX_VALUE);
  return { tolerance, priceFloor: PRICE_FLOOR * priceScale, scaleMW };
}
