import { clamp, type Real } from './language.js';

/** The lowest output within the limits that maximises `gain P - slope P^2 / 2`. */
export function bestOutput(gain: Real, slope: Real, minMW: Real, maxMW: Real): Real {
  if (slope === 0) return gain > 0 ? maxMW : minMW;
  return clamp(gain / slope, minMW, maxMW);
}
