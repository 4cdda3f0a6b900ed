import { costAt, derivativeOf, polynomialAt, segmentSlope, type PiecewiseCost } from '../../grid/cost.js';
import type { Fleet } from '../../grid/fleet.js';
import { quadratic, type ConvexCost, type Model } from './model.js';

function smoothPart({ c2, curves, curveScale }: Fleet, i: number): ConvexCost | undefined {
  const curve = curves[i];
  if (!curve || 'points' in curve) return c2[i] === 0 ? undefined : quadratic(c2[i]);
  const coefficients = curve.coefficients.map((value, k) => (k === 0 ? 0 : value * curveScale[i]));
  coefficients[2] = (coefficients[2] ?? 0) + c2[i];
  const slope = derivativeOf(coefficients);
  return { at: (x) => polynomialAt(coefficients, x), slopeAt: (x) => polynomialAt(slope, x) };
}

/** A convex piecewise-linear cost is the highest of its lines. */
function addLines(model: Model, curve: PiecewiseCost, scale: number, output: number): void {
  const height = model.variable({ min: -Infinity, cost: scale });
  curve.points.slice(0, -1).forEach(([atMW, cost], k) => {
    const slope = segmentSlope(curve, k);
    model.atLeast(
      [
        [1, height],
        [-slope, output],
      ],
      cost - slope * atMW,
    );
  });
}

/**
 * Adds unit i's output, with its limits and its cost, and returns the variable. `near` is a guess at the answer. A fleet
 * holds no quadratic's `c0`.
 */
export function addOutput(model: Model, fleet: Fleet, i: number, near?: number): number {
  const [min, max, curve, scale] = [fleet.minMW[i], fleet.maxMW[i], fleet.curves[i], fleet.curveScale[i]];
  const output = model.variable({ min, max, cost: fleet.c1[i], convex: smoothPart(fleet, i), near });
  if (curve && 'points' in curve) addLines(model, curve, scale, output);
  else if (curve) model.fixedCost += scale * costAt(curve, 0);
  return output;
}
