import { bisect, clamp } from './numbers.js';

/** Cost per hour `c0 + c1 P + c2 P^2`, with P in MW. */
export interface QuadraticCost {
  c0: number;
  c1: number;
  c2: number;
}

/** Straight lines through `[MW, cost per hour]` points, extended past both ends. */
export interface PiecewiseCost {
  points: [number, number][];
}

/** `coefficients[k]` multiplies `P^k`. */
export interface PolynomialCost {
  coefficients: number[];
}

export type Cost = QuadraticCost | PiecewiseCost | PolynomialCost;

export const polynomialAt = (coefficients: readonly number[], x: number): number =>
  coefficients.reduceRight((value, coefficient) => value * x + coefficient, 0);

export const derivativeOf = (coefficients: readonly number[]): number[] =>
  coefficients.slice(1).map((coefficient, k) => coefficient * (k + 1));

export const segmentSlope = ({ points }: PiecewiseCost, k: number): number =>
  (points[k + 1][1] - points[k][1]) / (points[k + 1][0] - points[k][0]);

/** The segment that holds `outputMW`; at a corner, the one on the given side. */
function segmentAt({ points }: PiecewiseCost, outputMW: number, side: 'below' | 'above'): number {
  let k = 0;
  while (k < points.length - 2 && (side === 'above' ? points[k + 1][0] <= outputMW : points[k + 1][0] < outputMW)) k++;
  return k;
}

export function costAt(cost: Cost, outputMW: number): number {
  if ('c1' in cost) return cost.c0 + (cost.c1 + cost.c2 * outputMW) * outputMW;
  if ('coefficients' in cost) return polynomialAt(cost.coefficients, outputMW);
  const k = segmentAt(cost, outputMW, 'above');
  return cost.points[k][1] + segmentSlope(cost, k) * (outputMW - cost.points[k][0]);
}

export function marginalCostAt(cost: Cost, outputMW: number, side: 'below' | 'above' = 'above'): number {
  if ('c1' in cost) return cost.c1 + 2 * cost.c2 * outputMW;
  if ('coefficients' in cost) return polynomialAt(derivativeOf(cost.coefficients), outputMW);
  return segmentSlope(cost, segmentAt(cost, outputMW, side));
}

/** The second derivative; zero along a piecewise-linear cost. */
export function curvatureAt(cost: Cost, outputMW: number): number {
  if ('c1' in cost) return 2 * cost.c2;
  return 'points' in cost ? 0 : polynomialAt(derivativeOf(derivativeOf(cost.coefficients)), outputMW);
}

/** The lowest output in [minMW, maxMW] that minimises `cost(P) - price P + stiffness P^2 / 2`. */
export function cheapestOutput(
  cost: PiecewiseCost | PolynomialCost,
  price: number,
  stiffness: number,
  minMW: number,
  maxMW: number,
): number {
  if ('coefficients' in cost) {
    const slope = derivativeOf(cost.coefficients);
    return bisect((outputMW) => polynomialAt(slope, outputMW) + stiffness * outputMW - price, minMW, maxMW);
  }
  const { points } = cost;
  for (let k = 0; k < points.length - 1; k++) {
    const gain = price - segmentSlope(cost, k);
    const wanted = stiffness > 0 ? gain / stiffness : gain > 0 ? Infinity : -Infinity;
    if (wanted <= points[k + 1][0] || k === points.length - 2) {
      return clamp(k > 0 ? Math.max(wanted, points[k][0]) : wanted, minMW, maxMW);
    }
  }
  return minMW;
}
