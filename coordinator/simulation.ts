import { Observable } from 'rxjs';
import { stepAwake, type Bus } from '../agents/bus.js';
import { createHost, type Host, type Readings } from '../agents/host.js';
import type { Agents } from '../agents/rule.js';
import { plainWorkspace, workspaceFor } from '../agents/workspace.js';
import type { Case } from '../grid/case.js';
import { tabulate } from '../grid/numbers.js';
import { forEachLink } from '../topologies/graph.js';
import type { Residuals } from './certificate.js';
import { diagnose, type Diagnosis } from './diagnosis.js';
import type { Ending } from './observer.js';
import { busFor, createPlan, withDrop, type Plan } from './plan.js';
import { Referee } from './referee.js';
import type { RunResult } from './result.js';
import type { RunOptions } from './settings.js';
import type { World } from './world.js';

/** The fleet after one round. The arrays are copies, with one entry a unit in file order. */
export interface Round extends Residuals {
  round: number;
  lambda: Float64Array;
  outputMW: Float64Array;
  /** The power that each agent is still looking for. These add up to the load less the generation. */
  mismatchMW: Float64Array;
}

/** Agents on a graph, in one process, stepped a round at a time. */
export class Simulation {
  /** @internal */
  readonly referee: Referee;
  private bus!: Bus;
  private host!: Host;
  private agents!: Agents;
  private roundsDone = 0;
  private messagesSent = 0;
  private ending?: Ending;
  private judgedRound = -1;
  private seenVersion = 0;

  constructor(grid: Case, options?: RunOptions);
  /** @internal */
  constructor(referee: Referee);
  constructor(given: Case | Referee, options: RunOptions = {}) {
    this.referee = given instanceof Referee ? given : new Referee(createPlan(given, options));
    this.start();
  }

  /** @internal */
  get plan(): Plan {
    return this.referee.plan;
  }

  /** Rounds taken so far. */
  get round(): number {
    return this.roundsDone;
  }

  /** Messages sent so far, one for each direction of a link. */
  get messages(): number {
    return this.messagesSent;
  }

  /** Whether the run has converged or given up. Stepping may go on regardless. */
  get finished(): boolean {
    return this.judge() !== undefined;
  }

  /** One round: messages cross the links, and every agent updates. Nothing is measured, unless losses or events need it. */
  step(): void {
    const { referee, agents } = this;
    if (referee.interactive) {
      this.judge();
      referee.advance(this.round);
    }
    if (this.seenVersion !== referee.world.version) {
      this.host.space.refresh();
      agents.refresh();
    }
    this.seenVersion = referee.world.version;
    this.messagesSent += this.bus.deliver();
    stepAwake(agents, this.host.size, this.bus, ++this.roundsDone);
  }

  /** @internal Changes the world under the agents, who get a fresh allowance of rounds to settle again. */
  disturb(change: (world: World) => void): void {
    change(this.referee.world);
    this.referee.observer.restart(this.round);
    [this.ending, this.judgedRound] = [undefined, this.round];
  }

  /** @internal Commissions the agents for links that may fail and lose messages. They keep their prices and outputs. */
  expectFaults(drop: number): void {
    this.referee.adopt(withDrop(this.plan, drop));
    this.start(this.host);
    this.disturb(() => {});
  }

  /** How far the agents are from the certificate of optimality. */
  residuals(): Residuals {
    return { ...this.referee.observer.measure(this.host) };
  }

  snapshot(): Round {
    const { size, lambda, outputMW } = this.host;
    const { graph, choices } = this.plan;
    const mismatchMW = tabulate(size, (i) => this.agents.mismatchMW(i));
    if (choices.rule.proposesFlows) {
      forEachLink(graph, (i, j, end) => {
        const flowMW = this.crossingMW(end);
        mismatchMW[i] -= flowMW;
        mismatchMW[j] += flowMW;
      });
    }
    return { round: this.round, ...this.residuals(), lambda: lambda.slice(), outputMW: outputMW.slice(), mismatchMW };
  }

  /** @internal The mismatch that an agent passes along one of its links, net of what comes back. */
  crossingMW(end: number): number {
    const { neighbour, opposite } = this.plan.graph;
    if (this.host.weight[end] === 0 || (this.round === 0 && this.plan.choices.rule.proposesFlows)) return 0;
    return this.agents.askedMW(neighbour[opposite[end]], end) - this.agents.askedMW(neighbour[end], opposite[end]);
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
    return this.referee.result(this.host, this.judge() ?? 'out-of-rounds', this.round, this.messages);
  }

  /** @internal The verdict on the rounds since `firstRound`. */
  diagnosis(firstRound = 0): Diagnosis {
    const ending = this.judge() ?? 'out-of-rounds';
    return diagnose(this.plan, ending, this.round - firstRound, this.residuals(), this.referee.world.partIds());
  }

  private start(readings?: Readings): void {
    const { graph, choices, gains, links } = this.plan;
    const { fleet, loadMW, weight, version } = this.referee.world;
    const space = links ? plainWorkspace : workspaceFor(graph.size, weight.length);
    this.bus = busFor(this.plan, weight, space);
    this.host = createHost({ fleet, loadMW, weight, firstLink: graph.firstLink }, this.bus.mail, readings, space);
    this.agents = choices.rule.start(this.host, gains);
    this.seenVersion = version;
  }

  private judge(): Ending | undefined {
    if (this.judgedRound !== this.round) this.ending = this.referee.judge(this.host, this.round);
    this.judgedRound = this.round;
    return this.ending;
  }
}

/** Has the agents dispatch one demand, and sets their answer beside the reference. */
export const run = (grid: Case, options: RunOptions = {}): RunResult => new Simulation(grid, options).run();
