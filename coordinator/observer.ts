import type { Readings } from '../agents/host.js';
import { sum } from '../grid/numbers.js';
import { priceViolation } from '../grid/optimality.js';
import { PRICE_FLOOR, measure, type Residuals } from './certificate.js';
import type { Plan } from './plan.js';
import { ProgressWatch, type Stall } from './progress-watch.js';
import type { World } from './world.js';

/** Why a run ended. */
export type Ending = 'certified' | 'classic-stop' | 'out-of-rounds' | 'diverged' | Stall;

const CLASSIC_STEP = 1e-4;
/** The error below which the outputs are worth metering. */
const FIRST_METERING = 1e-2;

/** Watches the agents' readings, round by round, and says when the run is over. It tells the agents nothing. */
export class Observer {
  private readonly residuals: Residuals = { lambdaSpread: 0, meanLambda: 0, imbalanceMW: 0, error: 0 };
  private watch: ProgressWatch;
  private lastRound: number;
  private meterAt = FIRST_METERING;
  private previousLambda?: Float64Array;

  constructor(
    private readonly plan: Plan,
    private readonly world: World,
  ) {
    this.watch = new ProgressWatch(plan.pace);
    this.lastRound = plan.choices.maxRounds;
  }

  /** The world has changed, so progress is judged afresh, and the allowance of rounds counts from `round`. */
  restart(round: number): void {
    this.watch = new ProgressWatch(this.plan.pace);
    this.lastRound = round + this.plan.choices.maxRounds;
    this.previousLambda = undefined;
    this.meterAt = FIRST_METERING;
  }

  /** The result is overwritten by the next call. */
  measure(readings: Readings): Residuals {
    return measure(this.world.markets, readings, this.plan.priceScale, this.residuals);
  }

  judge(readings: Readings, round: number): Ending | undefined {
    const { priceScale, choices } = this.plan;
    const residuals = this.measure(readings);
    if (!(Math.abs(residuals.meanLambda) + residuals.lambdaSpread < 1e15 * priceScale && residuals.error < Infinity)) {
      return 'diverged';
    }
    if (this.certifies(readings, residuals.error)) return 'certified';
    if (choices.classic && this.stoppedMoving(readings.lambda)) return this.classicStop(readings);
    return this.watch.observe(residuals) ?? (round >= this.lastRound ? 'out-of-rounds' : undefined);
  }

  /** Agreement and balance prove nothing unless each output is also the cheapest at its agent's price. */
  private fullError(readings: Readings): number {
    const { lambda, outputMW } = this.world.operation(readings);
    const violation = priceViolation(this.world.fleet, lambda, outputMW, PRICE_FLOOR * this.plan.priceScale);
    return Math.max(violation, this.measure(readings).error);
  }

  /** Losses are metered whenever the agents have nearly settled on the last reading, and the certificate uses the new one. */
  private certifies(readings: Readings, error: number): boolean {
    const { tolerance } = this.plan.choices;
    if (!this.world.losses.varies) return error <= tolerance && this.fullError(readings) <= tolerance;
    if (error > this.meterAt) return false;
    const fullError = this.world.meterLosses(readings) ? this.fullError(readings) : 1;
    this.meterAt = Math.min(Math.max(fullError / 20, tolerance / 10), FIRST_METERING);
    return fullError <= tolerance;
  }

  /** A classic run may stop too far off balance for its losses to have been metered; it goes on if they have moved. */
  private classicStop(readings: Readings): Ending | undefined {
    const { world } = this;
    if (!world.losses.varies) return 'classic-stop';
    const beforeMW = sum(world.loadMW);
    world.meterLosses(readings);
    if (Math.abs(sum(world.loadMW) - beforeMW) <= CLASSIC_STEP * Math.abs(beforeMW)) return 'classic-stop';
    this.previousLambda = undefined;
    return undefined;
  }

  private stoppedMoving(lambda: Float64Array): boolean {
    const still = this.previousLambda?.every((before, i) => Math.abs(lambda[i] - before) < CLASSIC_STEP);
    (this.previousLambda ??= lambda.slice()).set(lambda);
    return still ?? false;
  }
}
