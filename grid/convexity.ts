import { derivativeOf, polynomialAt, segmentSlope, type Cost, type PiecewiseCost } from './cost.js';
import { InputError } from './errors.js';
import { LIMITS, POWER, checkNumber, checkSize } from './limits.js';
import { bisect } from './numbers.js';
import { figure } from './words.js';

const COEFFICIENT = { min: -LIMITS.costMagnitude, max: LIMITS.costMagnitude };

/** How far a point may stand above the convex hull, as a share of the curve's rise, and still count as rounding. */
const ROUNDING = 2e-4;

/** The ends of [low, high] and every turning point of the polynomial between them, in order. */
function extremes(coefficients: number[], low: number, high: number): number[] {
  if (coefficients.length <= 2) return [low, high];
  const slope = derivativeOf(coefficients);
  const stops = extremes(slope, low, high);
  const roots = stops.slice(1).map((end, k) => {
    const sign = polynomialAt(slope, end) >= polynomialAt(slope, stops[k]) ? 1 : -1;
    return bisect((x) => sign * polynomialAt(slope, x), stops[k], end);
  });
  return [low, ...roots, high];
}

function convexPolynomial(given: readonly number[], minMW: number, maxMW: number): Cost {
  const coefficients = given.slice(0, given.findLastIndex((value) => value !== 0) + 1);
  checkSize(coefficients.length - 1, LIMITS.polynomialDegree, 'powers of P in the cost');
  coefficients.forEach((value, k) => checkNumber(`the cost's c${k}`, value, COEFFICIENT));
  if (coefficients.length <= 3) {
    const [c0 = 0, c1 = 0, c2 = 0] = coefficients;
    if (c2 >= 0) return { c0, c1, c2 };
    if (minMW === maxMW) return { coefficients };
    throw new InputError(`the cost is concave (c2 is ${c2}); expected c2 to be 0 or more`);
  }
  const curvature = derivativeOf(derivativeOf(coefficients));
  const range = [Math.max(minMW, -LIMITS.megawatts), Math.min(maxMW, LIMITS.megawatts)] as const;
  for (const x of minMW === maxMW ? [] : extremes(curvature, ...range)) {
    if (polynomialAt(curvature, x) < -1e-12 * polynomialAt(curvature.map(Math.abs), Math.abs(x))) {
      throw new InputError(`the cost is concave at ${figure(x, 5)} MW; expected a marginal cost that never falls`);
    }
  }
  return { coefficients };
}

function convexPiecewise({ points }: PiecewiseCost, onRounding: () => void): PiecewiseCost {
  if (points.length < 2) throw new InputError(`a piecewise cost needs at least 2 points; found ${points.length}`);
  const hull: number[] = [];
  const chord = (from: number, to: number) => segmentSlope({ points: [points[from], points[to]] }, 0);
  let rise = 0;
  points.forEach(([outputMW, value], k) => {
    checkNumber(`the MW of cost point ${k + 1}`, outputMW, POWER);
    checkNumber(`the cost of point ${k + 1}`, value, COEFFICIENT);
    if (k > 0) {
      if (outputMW <= points[k - 1][0]) {
        throw new InputError(`cost point ${k + 1} is at ${outputMW} MW; expected more than ${points[k - 1][0]} MW`);
      }
      checkNumber(`the slope before cost point ${k + 1}`, chord(k - 1, k), COEFFICIENT);
      rise += Math.abs(value - points[k - 1][1]);
    }
    while (hull.length > 1 && chord(hull.at(-2)!, hull.at(-1)!) > chord(hull.at(-1)!, k)) hull.pop();
    hull.push(k);
  });
  for (let h = 1; h < hull.length; h++) {
    const from = hull[h - 1];
    for (let k = from + 1; k < hull[h]; k++) {
      const excess = points[k][1] - points[from][1] - chord(from, hull[h]) * (points[k][0] - points[from][0]);
      if (excess > ROUNDING * rise) {
        throw new InputError(`the cost is concave at ${points[k][0]} MW; expected slopes that never fall`);
      }
      if (excess > 1e-12 * rise) onRounding();
    }
  }
  return { points: hull.map((k) => points[k]) };
}

/**
 * The cost in its simplest form, or an error if it is not convex between the limits.
 * Points that rounding has lifted just above the convex hull are dropped, and `onRounding` is told.
 */
export function convexCost(cost: Cost, minMW: number, maxMW: number, onRounding: () => void): Cost {
  if ('points' in cost) return convexPiecewise(cost, onRounding);
  if ('coefficients' in cost) return convexPolynomial(cost.coefficients, minMW, maxMW);
  const ordinary = cost.c2 >= 0 && Math.abs(cost.c0) + Math.abs(cost.c1) + cost.c2 <= LIMITS.costMagnitude;
  return ordinary ? cost : convexPolynomial([cost.c0, cost.c1, cost.c2], minMW, maxMW);
}
