import type { Readings } from '../../agents/host.js';
import { ConvergenceError } from '../../grid/errors.js';
import { sliceFleet } from '../../grid/fleet.js';
import { withinReach } from '../../grid/horizon.js';
import { penaltyFactor } from '../../grid/losses.js';
import { sum } from '../../grid/numbers.js';
import type { Problem, Zone } from '../../grid/problem.js';
import type { Stage } from '../../grid/stage.js';
import { plural } from '../../grid/words.js';
import { scheduleAhead, unavoidableUnmetMW } from '../../reference/look-ahead.js';
import { LossTracker } from '../../reference/loss-tracker.js';
import type { Operation } from '../../reference/summary.js';
import { Breather } from '../breather.js';
import { diagnosePartition, type Diagnosis } from '../diagnosis.js';
import { LookAhead } from '../look-ahead.js';
import type { Plan } from '../plan.js';
import { World } from '../world.js';
import type { AgentDay, Day } from './types.js';

const MOST_PASSES = 200;

/** All the periods of a day as the stages of one problem, with their losses. */
class Staging {
  readonly stages: Stage[];
  readonly problems: Problem[];
  private readonly trackers: LossTracker[];

  constructor(day: Day) {
    const { riseMW, fallMW, initialMW } = day;
    this.problems = day.demandMW.map((_, k) => day.problemAt(k));
    this.problems[0] = { ...this.problems[0], fleet: withinReach(this.problems[0].fleet, initialMW, day) };
    this.trackers = this.problems.map((problem) => new LossTracker(problem));
    this.stages = this.problems.map(({ fleet, loadMW }) => ({
      fleet: sliceFleet(fleet),
      loadMW: loadMW.slice(),
      riseMW,
      fallMW,
    }));
    this.setLoads();
  }

  /** Meters every period's losses. Returns how much they and the penalty factors have moved, relatively. */
  meter(readings: Readings[]): number {
    let moved = 0;
    this.trackers.forEach((tracker, k) => {
      if (!tracker.varies) return;
      const { fleet, demandMW, penaltyFactors } = this.problems[k];
      const { lambda, outputMW } = readings[k];
      const before = tracker.terms;
      if (!tracker.update(outputMW) || !before) moved = 1;
      else {
        const { lossMW, sensitivity } = tracker.terms!;
        moved = Math.max(moved, Math.abs(sum(lossMW) - sum(before.lossMW)) / (demandMW || 1));
        for (let i = 0; penaltyFactors && i < fleet.size; i++) {
          const expected = before.sensitivity[i] + before.curvature * (outputMW[i] - before.atMW[i]);
          moved = Math.max(moved, Math.abs(penaltyFactor(sensitivity[i]) / penaltyFactor(expected) - 1));
        }
      }
      const priced = tracker.priced(fleet, lambda);
      for (const key of ['c1', 'c2', 'curveScale'] as const) this.stages[k].fleet[key].set(priced[key]);
    });
    if (this.lossesVary) this.setLoads();
    return moved;
  }

  get lossesVary(): boolean {
    return this.trackers[0].varies;
  }

  /** Sheds the load that no schedule could follow, whatever it cost, as a real grid would. */
  async shed(parts: Zone[]): Promise<number[][]> {
    const unmetMW = await unavoidableUnmetMW(this.stages, parts);
    this.stages.forEach(({ loadMW }, k) =>
      parts.forEach(({ units }, part) => units.forEach((i) => (loadMW[i] -= unmetMW[k][part] / units.length))),
    );
    return unmetMW;
  }

  operation(k: number, { lambda, outputMW }: Readings, unmetMW: number[]): Operation {
    const { lossMW, terms } = this.trackers[k];
    return { lambda, outputMW, lossMW, sensitivity: terms?.sensitivity, unmetMW };
  }

  private setLoads(): void {
    this.stages.forEach(({ loadMW }, k) => loadMW.set(this.trackers[k].loadsOf(this.problems[k].loadMW)));
  }
}

export async function referenceAhead(day: Day): Promise<Operation[]> {
  const staging = new Staging(day);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const schedule = await scheduleAhead(staging.stages, staging.problems[0].zones);
    // The cost is off by the square of any error in the penalty factors.
    if (staging.meter(schedule) <= (pass < 12 ? 1e-7 : 1e-5))
      return schedule.map((each, k) => staging.operation(k, each, each.unmetMW));
  }
  throw new ConvergenceError(`the losses did not settle in ${MOST_PASSES} passes; try --no-penalty-factors`);
}

/** The agents agree on a price for every period at once. */
export async function agentsAhead(plan: Plan, day: Day, onProgress?: (share: number) => void): Promise<AgentDay> {
  const { tolerance, maxRounds } = plan.choices;
  const world = new World(plan);
  const parts = world.markets.map(({ units }) => ({ name: '', units }));
  const staging = new Staging(day);
  let unmetMW = await staging.shed(parts);
  const agents = new LookAhead(plan, staging.stages);
  const breather = new Breather();
  let settled = false;
  for (let goal = staging.lossesVary ? 1e-2 : tolerance; !settled && agents.round < maxRounds;) {
    agents.step();
    const error = agents.error();
    if (error <= goal && !staging.lossesVary) settled = true;
    else if (error <= goal) {
      const moved = staging.meter(agents.readings);
      unmetMW = await staging.shed(parts);
      agents.refresh();
      settled = Math.max(moved, agents.error()) <= tolerance;
      goal = Math.max(moved / 20, tolerance / 10);
    }
    if (!breather.due) continue;
    onProgress?.(Math.log(error) / Math.log(tolerance));
    await breather.pause();
  }

  const unsettled: Diagnosis = {
    status: 'max-rounds',
    reason: `After ${plural(agents.round, 'round')} the worst period's error is still ${agents.error().toExponential(1)}.`,
    advice: 'Raise --max-rounds, or choose a better-connected --topology.',
  };
  const split = world.partIds();
  const diagnosis = split ? diagnosePartition(split, settled) : settled ? { status: 'converged' as const } : unsettled;
  const periods = agents.readings.map((each, k) => ({
    ...staging.operation(k, each, unmetMW[k]),
    rounds: agents.round,
    diagnosis,
  }));
  return { periods, rounds: agents.round, messages: agents.messages, gains: agents.gains };
}
