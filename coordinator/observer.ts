import type { Readings } from '../agents/host.js';
import { measure, outputsFollowPrices, type Residuals } from './certificate.js';
import type { Plan } from './plan.js';
import { ProgressWatch, type Stall } from './progress-watch.js';
import type { World } from './world.js';

/** Why a run ended. */
export type Ending = 'certified' | 'classic-stop' | 'out-of-rounds' | 'diverged' | Stall;

const CLASSIC_STEP = 1e-4;

/** Watches the agents' readings, round by round, and says when the run is over. It tells the agents nothing. */
export class Observer {
  private readonly residuals: Residuals = { lambdaSpread: 0, meanLambda: 0, imbalanceMW: 0, error: 0 };
  private watch: ProgressWatch;
  private lastRound: number;
  private previousLambda?: Float64Array;

  constructor(
    private readonly plan: Plan,
    private readonly world: World,
  ) {
    this.watch = new ProgressWatch(plan.pace);
    this.lastRound = plan.choices.maxRounds;
  }

  /** The world has changed, so the agents get a fresh allowance of rounds. */
  restart(round: number): void {
    this.watch = new ProgressWatch(this.plan.pace);
    this.lastRound = round + this.plan.choices.maxRounds;
    this.previousLambda = undefined;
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
    const { tolerance } = choices;
    if (residuals.error <= tolerance && outputsFollowPrices(this.world.fleet, readings, priceScale, tolerance)) {
      return 'certified';
    }
    if (choices.classic && this.stoppedMoving(readings.lambda)) return 'classic-stop';
    return this.watch.observe(residuals) ?? (round >= this.lastRound ? 'out-of-rounds' : undefined);
  }

  private stoppedMoving(lambda: Float64Array): boolean {
    const still = this.previousLambda?.every((before, i) => Math.abs(lambda[i] - before) < CLASSIC_STEP);
    (this.previousLambda ??= lambda.slice()).set(lambda);
    return still ?? false;
  }
}
