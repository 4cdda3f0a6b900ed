import type { Readings } from '../agents/host.js';
import type { Problem } from '../grid/problem.js';
import { solveDispatch } from '../reference/solve.js';
import type { Operation } from '../reference/summary.js';
import { Observer, type Ending } from './observer.js';
import type { Plan } from './plan.js';
import { runResult, type RunResult } from './result.js';
import { World } from './world.js';

/** The coordinator's side of a run, wherever the agents are: the world, the observer and the reference. */
export class Referee {
  readonly world: World;
  readonly observer: Observer;
  private solved?: { problem: Problem; operation: Operation };

  /** A first demand out of reach is an error, unless `shed` allows it. */
  constructor(
    readonly plan: Plan,
    { shed = false } = {},
  ) {
    if (!shed) this.solved = { problem: plan.problem, operation: solveDispatch(plan.problem) };
    this.world = new World(plan);
    this.observer = new Observer(plan, this.world);
  }

  /** Whether the world reacts to the rounds, so that each must be judged before the next is taken. */
  get interactive(): boolean {
    return this.world.losses.varies;
  }

  /** The centralised answer for the world as it now is. */
  get reference(): Operation {
    const { problem } = this.world;
    if (this.solved?.problem !== problem) this.solved = { problem, operation: solveDispatch(problem, { shed: true }) };
    return this.solved.operation;
  }

  judge(readings: Readings, round: number): Ending | undefined {
    return this.observer.judge(readings, round);
  }

  result(readings: Readings, ending: Ending, rounds: number, messages: number): RunResult {
    const outcome = { readings, residuals: this.observer.measure(readings), ending, rounds, messages };
    return runResult(this.plan, this.world, this.reference, outcome);
  }
}
