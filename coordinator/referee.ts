import type { Readings } from '../agents/host.js';
import type { Problem } from '../grid/problem.js';
import { solveDispatch } from '../reference/solve.js';
import { systemPrice, totalCostOf, type Operation } from '../reference/summary.js';
import type { Circumstances } from './circumstances.js';
import { Observer, type Ending } from './observer.js';
import type { Plan } from './plan.js';
import { runResult, type EventResult, type RunResult } from './result.js';
import { createTimeline, type Happening } from './timeline.js';
import { World } from './world.js';

/** The coordinator's side of a run, wherever the agents are: the world, the observer and the reference. */
export class Referee {
  readonly world: World;
  observer: Observer;
  private solved?: { problem: Problem; operation: Operation };
  private readonly pending: Happening[];
  private readonly events: EventResult[] = [];

  /** A first demand out of reach is an error, unless `shed` allows it. */
  constructor(
    public plan: Plan,
    { shed = false } = {},
  ) {
    const { latecomers, happenings } = createTimeline(plan);
    this.pending = happenings;
    if (!shed) this.solved = { problem: plan.problem, operation: solveDispatch(plan.problem) };
    this.world = new World(plan, latecomers);
    this.observer = new Observer(plan, this.world);
  }

  /** Whether the world reacts to the rounds, so that each must be judged before the next is taken. */
  get interactive(): boolean {
    return this.world.losses.varies || (this.plan.choices.events?.length ?? 0) > 0;
  }

  /** The centralised answer for the world as it now is. */
  get reference(): Operation {
    const { problem } = this.world;
    if (this.solved?.problem !== problem) this.solved = { problem, operation: solveDispatch(problem, { shed: true }) };
    return this.solved.operation;
  }

  /** Takes other gains for the same system. */
  adopt(plan: Plan): void {
    this.plan = plan;
    this.observer = new Observer(plan, this.world);
  }

  /** While events are still to come, only divergence ends a run. */
  judge(readings: Readings, round: number): Ending | undefined {
    const ending = this.observer.judge(readings, round);
    const last = this.events.at(-1);
    if (ending === 'certified' && last?.recoveryRounds === null) {
      for (const event of this.events) if (event.round === last.round) event.recoveryRounds = round - last.round;
    }
    return this.pending.length > 0 && ending !== 'diverged' ? undefined : ending;
  }

  /** Lets the events happen that are due once `round` rounds are done. */
  advance(round: number): void {
    while (this.pending.length > 0 && this.pending[0].round <= round) {
      const { label, happen } = this.pending.shift()!;
      this.disturb(round, label, happen);
    }
  }

  /** Changes the world, and keeps the event for the result. */
  disturb(round: number, label: string, happen: (now: Circumstances) => void): void {
    this.world.change(happen);
    this.observer.restart(0);
    const { problem } = this.world;
    const { lambda, outputMW } = this.reference;
    const reference = { lambda: systemPrice(problem, lambda), totalCost: totalCostOf(problem, outputMW) };
    this.events.push({ round, event: label, recoveryRounds: null, parts: this.world.markets.length, reference });
  }

  result(readings: Readings, ending: Ending, rounds: number, messages: number): RunResult {
    const outcome = { readings, residuals: this.observer.measure(readings), ending, rounds, messages };
    const result = runResult(this.plan, this.world, this.reference, outcome);
    return this.events.length > 0 ? { ...result, events: structuredClone(this.events) } : result;
  }
}
