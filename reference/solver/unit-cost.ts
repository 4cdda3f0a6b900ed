import { costAt, derivativeOf, polynomialAt, segmentSlope, type PiecewiseCost } from '../../grid/cost.js';
import type { Fleet } from '../../grid/fleet.js';
import { quadratic, type ConvexCost, type Model } from './model.js';

export interface OutputOptions {
  /** A 0-or-1 variable. At 0 the unit gives nothing and costs nothing. */
  on?: number;
  /** A guess at the answer. */
  nearMW?: number;
}

function smoothPart({ c2, curves, curveScale }: Fleet, i: number): ConvexCost | undefined {
  const curve = curves[i];
  if (!curve || 'points' in curve) return c2[i] === 0 ? undefined : quadratic(c2[i]);
  const coefficients = curve.coefficients.map((value, k) => (k === 0 ? 0 : value * curveScale[i]));
  coefficients[2] = (coefficients[2] ?? 0) + c2[i];
  const slope = derivativeOf(coefficients);
  return { at: (x) => polynomialAt(coefficients, x), slopeAt: (x) => polynomialAt(slope, x) };
}

/** A convex piecewise-linear cost is the highest of its lines. */
function addLines(model: Model, curve: PiecewiseCost, scale: number, output: number, on?: number): void {
  const height = model.variable({ min: -Infinity, cost: scale });
  curve.points.slice(0, -1).forEach(([atMW, cost], k) => {
    const slope = segmentSlope(curve, k);
    const intercept = cost - slope * atMW;
    const aboveSlope = [
      [1, height],
      [-slope, output],
    ] as const;
    if (on === undefined) model.atLeast(aboveSlope, intercept);
    else model.atLeast([...aboveSlope, [-intercept, on]], 0);
  });
}

/** Adds unit i's output, with its limits and its cost, and returns the variable. A fleet holds no quadratic's `c0`. */
export function addOutput(model: Model, fleet: Fleet, i: number, { on, nearMW }: OutputOptions = {}): number {
  const [minMW, maxMW, curve, scale] = [fleet.minMW[i], fleet.maxMW[i], fleet.curves[i], fleet.curveScale[i]];
  const [min, max] = on === undefined ? [minMW, maxMW] : [Math.min(minMW, 0), Math.max(maxMW, 0)];
  const output = model.variable({ min, max, cost: fleet.c1[i], convex: smoothPart(fleet, i), near: nearMW });
  if (on !== undefined) {
    model.atLeast(
      [
        [1, output],
        [-minMW, on],
      ],
      0,
    );
    model.atMost(
      [
        [1, output],
        [-maxMW, on],
      ],
      0,
    );
  }
  if (!curve) return output;
  if ('points' in curve) addLines(model, curve, scale, output, on);
  else if (on === undefined) model.fixedCost += scale * costAt(curve, 0);
  else model.variables[on].cost += scale * costAt(curve, 0);
  return output;
}
