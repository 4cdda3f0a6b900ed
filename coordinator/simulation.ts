import { Observable } from 'rxjs';
import { memoryBus, type Bus } from '../agents/bus.js';
import { createHost, type Host } from '../agents/host.js';
import type { Agents } from '../agents/rule.js';
import type { Case } from '../grid/case.js';
import { tabulate } from '../grid/numbers.js';
import { solveDispatch } from '../reference/dispatch.js';
import type { Operation } from '../reference/summary.js';
import type { Residuals } from './certificate.js';
import { Observer, type Ending } from './observer.js';
import { createPlan, type Plan } from './plan.js';
import { runResult, type RunResult } from './result.js';
import type { RunOptions } from './settings.js';
import { World } from './world.js';

/** The fleet after one round. The arrays are copies, with one entry a unit in file order. */
export interface Round extends Residuals {
  round: number;
  lambda: Float64Array;
  outputMW: Float64Array;
  mismatchMW: Float64Array;
}

/** Agents on a graph, in one process, stepped a round at a time. */
export class Simulation {
  /** @internal */
  readonly plan: Plan;
  private readonly world: World;
  private readonly reference: Operation;
  private readonly observer: Observer;
  private readonly bus: Bus;
  private readonly host: Host;
  private readonly agents: Agents;
  private roundsDone = 0;
  private messages = 0;
  private ending?: Ending;
  private judgedRound = -1;

  constructor(grid: Case, options: RunOptions = {}) {
    const plan = (this.plan = createPlan(grid, options));
    const { graph, choices } = plan;
    this.reference = solveDispatch(plan.problem);
    this.world = new World(plan);
    this.observer = new Observer(plan, this.world);
    this.bus = memoryBus(graph, choices.rule.broadcast);
    const { fleet, loadMW, weight } = this.world;
    this.host = createHost({ fleet, loadMW, weight, firstLink: graph.firstLink }, this.bus.mail);
    this.agents = choices.rule.start(this.host, plan.gains);
  }

  /** Rounds taken so far. */
  get round(): number {
    return this.roundsDone;
  }

  /** Whether the run has converged or given up. Stepping may go on regardless. */
  get finished(): boolean {
    if (this.judgedRound !== this.roundsDone) this.ending = this.observer.judge(this.host, this.roundsDone);
    this.judgedRound = this.roundsDone;
    return this.ending !== undefined;
  }

  /** One round: messages cross the links, and every agent updates. Nothing is measured. */
  step(): void {
    this.messages += this.bus.deliver();
    this.agents.step(0, this.host.size, ++this.roundsDone);
  }

  /** How far the agents are from the certificate of optimality. */
  residuals(): Residuals {
    return { ...this.observer.measure(this.host) };
  }

  snapshot(): Round {
    const { size, lambda, outputMW } = this.host;
    const mismatchMW = tabulate(size, (i) => this.agents.mismatchMW(i));
    return { round: this.round, ...this.residuals(), lambda: lambda.slice(), outputMW: outputMW.slice(), mismatchMW };
  }

  /** The present state and then each round until the end. It steps, synchronously, only while subscribed. */
  rounds(): Observable<Round> {
    return new Observable((subscriber) => {
      subscriber.next(this.snapshot());
      while (!subscriber.closed && !this.finished) {
        this.step();
        subscriber.next(this.snapshot());
      }
      subscriber.complete();
    });
  }

  /** Steps to the end. */
  run(): RunResult {
    while (!this.finished) this.step();
    return this.result();
  }

  /** The result as things stand. Before the end, its status is `max-rounds`. */
  result(): RunResult {
    const ending = this.finished ? this.ending! : 'out-of-rounds';
    const outcome = {
      readings: this.host,
      residuals: this.residuals(),
      ending,
      rounds: this.round,
      messages: this.messages,
    };
    return runResult(this.plan, this.world, this.reference, outcome);
  }
}

/** Has the agents dispatch one demand, and sets their answer beside the reference. */
export const run = (grid: Case, options: RunOptions = {}): RunResult => new Simulation(grid, options).run();
