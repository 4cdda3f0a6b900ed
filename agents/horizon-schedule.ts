import { curvatureAt, marginalCostAt, segmentSlope } from '../grid/cost.js';
import { marginalCost, outputAt } from '../grid/fleet.js';
import { bisect, clamp } from '../grid/numbers.js';
import type { Stage } from '../grid/stage.js';

const MOST_NEWTON_STEPS = 50;
/** Newton's method takes this many whole steps before it starts to search along each. */
const WHOLE_STEPS = 5;

/** A rising function of the output, which is `slope[k] P + offset[k]` from the end of piece k - 1 to `endMW[k]`. */
class Pieces {
  count = 0;
  startMW = 0;
  readonly endMW: number[] = [];
  readonly slope: number[] = [];
  readonly offset: number[] = [];

  get lastMW(): number {
    return this.count > 0 ? this.endMW[this.count - 1] : this.startMW;
  }

  push(endMW: number, slope: number, offset: number): void {
    this.endMW[this.count] = endMW;
    this.slope[this.count] = slope;
    this.offset[this.count++] = offset;
  }

  /** Where the function passes zero, or the end at which it comes nearest. */
  root(): number {
    let fromMW = this.startMW;
    for (let k = 0; k < this.count; k++) {
      const rootMW = -this.offset[k] / this.slope[k];
      if (rootMW <= this.endMW[k]) return Math.max(rootMW, fromMW);
      fromMW = this.endMW[k];
    }
    return fromMW;
  }
}

/**
 * One unit's own problem over all the stages:
 *
 *   minimise    sum C_t(P_t) + (Z_t - P_t)^2 / 2 R_t
 *   subject to  min_t <= P_t <= max_t  and  -fall_t <= P_t - P_(t-1) <= rise_t
 *
 * Let F_t(P) be the least cost up to stage t that ends at P, lowest at m_t. Its derivative is stage t's own, plus
 *
 *   F'_(t-1)(P + fall)  below m_(t-1) - fall,    F'_(t-1)(P - rise)  above m_(t-1) + rise,    and 0 between.
 *
 * That is piecewise linear, so one pass forwards finds every m_t, and one pass back keeps each within a ramp of the next.
 */
export class Scheduler {
  readonly Z: Float64Array;
  readonly R: Float64Array;
  private readonly outputMW: Float64Array;
  /** The outputs about which a polynomial cost is taken to be quadratic. */
  private readonly guessMW: Float64Array;
  private readonly derivatives = [new Pieces(), new Pieces()];

  constructor(private readonly stages: readonly Stage[]) {
    [this.Z, this.R, this.outputMW, this.guessMW] = [0, 0, 0, 0].map(() => new Float64Array(stages.length));
  }

  /** Unit i's best outputs for the present `Z` and `R`. The next call overwrites them. */
  solve(i: number): Float64Array {
    const { stages, Z, R, outputMW } = this;
    let lowMW = Infinity;
    let highMW = -Infinity;
    let tooFast = false;
    let polynomial = false;
    for (let t = 0; t < stages.length; t++) {
      const { fleet, riseMW, fallMW } = stages[t];
      outputMW[t] = outputAt(fleet, i, Z[t] / R[t], 1 / R[t]);
      lowMW = Math.min(lowMW, outputMW[t]);
      highMW = Math.max(highMW, outputMW[t]);
      tooFast ||= t > 0 && (outputMW[t] > outputMW[t - 1] + riseMW[i] || outputMW[t] < outputMW[t - 1] - fallMW[i]);
      const curve = fleet.curves.length > 0 ? fleet.curves[i] : null;
      polynomial ||= curve !== null && 'coefficients' in curve;
    }
    // Ramps never push an output outside the range of the stages' own choices, which keeps every number below finite.
    if (tooFast && polynomial) this.solveByNewton(i, lowMW, highMW);
    else if (tooFast) this.sweep(i, lowMW, highMW);
    return outputMW;
  }

  private solveByNewton(i: number, lowMW: number, highMW: number): void {
    const { stages, Z, R, outputMW, guessMW } = this;
    const along = (t: number, share: number) => guessMW[t] + share * (outputMW[t] - guessMW[t]);
    const costSlope = (share: number) =>
      stages.reduce((total, { fleet }, t) => {
        const P = along(t, share);
        return total + (outputMW[t] - guessMW[t]) * (marginalCost(fleet, i, P) + (P - Z[t]) / R[t]);
      }, 0);
    const closeMW = 1e-8 * Math.max(highMW, -lowMW);
    guessMW.set(outputMW);
    for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
      this.sweep(i, lowMW, highMW);
      if (outputMW.every((output, t) => Math.abs(output - guessMW[t]) <= closeMW)) return;
      const share = step < WHOLE_STEPS ? 1 : bisect(costSlope, 0, 1);
      for (let t = 0; t < stages.length; t++) guessMW[t] = along(t, share);
    }
  }

  private sweep(i: number, lowMW: number, highMW: number): void {
    const { stages, outputMW, derivatives } = this;
    const spanMW = highMW - lowMW;
    for (let t = 0; t < stages.length; t++) {
      const { fleet, riseMW, fallMW } = stages[t];
      const before = derivatives[(t + 1) % 2];
      const now = derivatives[t % 2];
      now.count = 0;
      now.startMW = Math.max(fleet.minMW[i], lowMW);
      const topMW = Math.min(fleet.maxMW[i], highMW);
      if (t === 0) this.extend(now, i, t, topMW, 0, 0);
      else {
        const rise = Math.min(riseMW[i], spanMW);
        const fall = Math.min(fallMW[i], spanMW);
        const bestMW = outputMW[t - 1];
        const { count, endMW, slope, offset } = before;
        now.startMW = clamp(before.startMW - fall, now.startMW, topMW);
        let k = 0;
        for (; k < count; k++) {
          const toMW = Math.min(Math.min(endMW[k], bestMW) - fall, topMW);
          this.extend(now, i, t, toMW, slope[k], offset[k] + slope[k] * fall);
          if (endMW[k] > bestMW) break;
        }
        this.extend(now, i, t, Math.min(bestMW + rise, topMW), 0, 0);
        for (; k < count; k++) {
          this.extend(now, i, t, Math.min(endMW[k] + rise, topMW), slope[k], offset[k] - slope[k] * rise);
        }
      }
      outputMW[t] = now.root();
    }
    for (let t = stages.length - 1; t > 0; t--) {
      const { riseMW, fallMW } = stages[t];
      const { minMW, maxMW } = stages[t - 1].fleet;
      const reachedMW = clamp(outputMW[t - 1], outputMW[t] - riseMW[i], outputMW[t] + fallMW[i]);
      outputMW[t - 1] = clamp(reachedMW, minMW[i], maxMW[i]);
    }
  }

  /** Carries `pieces` on to `toMW`, as the given line plus stage t's own derivative. */
  private extend(pieces: Pieces, i: number, t: number, toMW: number, slope: number, offset: number): void {
    if (toMW <= pieces.lastMW) return;
    const { fleet } = this.stages[t];
    const curve = fleet.curves.length > 0 ? fleet.curves[i] : null;
    slope += 2 * fleet.c2[i] + 1 / this.R[t];
    offset += fleet.c1[i] - this.Z[t] / this.R[t];
    if (curve === null) return pieces.push(toMW, slope, offset);
    const scale = fleet.curveScale[i];
    if ('coefficients' in curve) {
      const atMW = this.guessMW[t];
      const bend = Math.max(curvatureAt(curve, atMW), 0);
      return pieces.push(toMW, slope + scale * bend, offset + scale * (marginalCostAt(curve, atMW) - bend * atMW));
    }
    const segments = curve.points.length - 1;
    for (let k = 0; k < segments; k++) {
      const endMW = k === segments - 1 ? toMW : Math.min(curve.points[k + 1][0], toMW);
      if (endMW > pieces.lastMW) pieces.push(endMW, slope, offset + scale * segmentSlope(curve, k));
    }
  }
}
