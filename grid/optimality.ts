import { marginalCost, type Fleet } from './fleet.js';

/**
 * How far the worst unit's output is from being the cheapest at its own price: the gap between that price and its
 * marginal cost, relative to the price or to `priceFloor` if that is larger. Infinite if an output breaks a limit.
 */
export function priceViolation(fleet: Fleet, lambda: Float64Array, outputMW: Float64Array, priceFloor: number): number {
  let worst = 0;
  for (let i = 0; i < fleet.size; i++) {
    const atMW = outputMW[i];
    if (!(atMW >= fleet.minMW[i] && atMW <= fleet.maxMW[i])) return Infinity;
    const nearMW = 1e-12 * Math.abs(atMW);
    const toRise = atMW < fleet.maxMW[i] - nearMW ? lambda[i] - marginalCost(fleet, i, atMW + nearMW) : 0;
    const toFall = atMW > fleet.minMW[i] + nearMW ? marginalCost(fleet, i, atMW - nearMW, 'below') - lambda[i] : 0;
    worst = Math.max(worst, Math.max(toRise, toFall) / Math.max(Math.abs(lambda[i]), priceFloor));
  }
  return worst;
}
