import { InputError } from '../grid/errors.js';
import { marginalCost, outputAt } from '../grid/fleet.js';
import { clamp } from '../grid/numbers.js';
import { commissionConsensus } from './consensus-gains.js';
import { holdWithinLimits, type Host } from './host.js';
import type { Agents, Gains, Rule } from './rule.js';

export interface Message {
  lambda: number;
  mismatch: number;
}

/** Everything that one agent knows. */
export interface Agent {
  readonly loadMW: number;
  readonly minMW: number;
  readonly maxMW: number;
  /** One weight a link, in the order of the inbox; 0 while a link is down. */
  readonly weights: ArrayLike<number>;
  lambda: number;
  /** Held within the unit's limits, whatever is assigned. */
  outputMW: number;
  marginalCost(outputMW: number): number;
  /** The output that minimises `C(P) - price P + stiffness P^2 / 2` within the limits. */
  outputAt(price: number, stiffness?: number): number;
}

export interface RuleDefinition<State> {
  name: string;
  /** Your own constants. They join, and may replace, those derived for the linear rule. */
  gains?: Gains;
  /** The agent's private state before round 1. */
  start(agent: Agent, gains: Gains): State;
  /** Reads the inbox (one slot a link, empty where nothing came) and sets `agent.lambda` and `agent.outputMW`. */
  update(agent: Agent, state: State, inbox: readonly (Message | undefined)[], gains: Gains): void;
  /** What the agent sends along a link, before round 1 and after each update. */
  message(agent: Agent, state: State, link: number, gains: Gains): Message;
}

function agentView({ fleet, loadMW, firstLink, weight, lambda, outputMW }: Host, i: number): Agent {
  return {
    get loadMW() {
      return loadMW[i];
    },
    get minMW() {
      return fleet.minMW[i];
    },
    get maxMW() {
      return fleet.maxMW[i];
    },
    get weights() {
      return weight.slice(firstLink[i], firstLink[i + 1]);
    },
    get lambda() {
      return lambda[i];
    },
    set lambda(value) {
      lambda[i] = value;
    },
    get outputMW() {
      return outputMW[i];
    },
    set outputMW(value) {
      outputMW[i] = clamp(value, fleet.minMW[i], fleet.maxMW[i]);
    },
    marginalCost: (atMW) => marginalCost(fleet, i, atMW),
    outputAt: (price, stiffness) => outputAt(fleet, i, price, stiffness),
  };
}

function startAgents<State>(definition: RuleDefinition<State>, host: Host, gains: Gains): Agents {
  const { firstLink, mail } = host;
  const views = Array.from({ length: host.size }, (_, i) => agentView(host, i));
  const states = views.map((agent) => definition.start(agent, gains));
  const asked = new Float64Array(host.weight.length);
  const send = (i: number) => {
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      const { lambda, mismatch } = definition.message(views[i], states[i], link - firstLink[i], gains);
      mail.outbox[mail.outboxAt[link]] = lambda;
      mail.outbox[mail.outboxAt[link] + 1] = asked[link] = mismatch;
    }
  };
  views.forEach((_, i) => send(i));
  return {
    step(from, to) {
      for (let i = from; i < to; i++) {
        const inbox = Array.from(mail.inboxAt.subarray(firstLink[i], firstLink[i + 1]), (at) =>
          Number.isNaN(mail.inbox[at]) ? undefined : { lambda: mail.inbox[at], mismatch: mail.inbox[at + 1] },
        );
        definition.update(views[i], states[i], inbox, gains);
        send(i);
      }
    },
    refresh: () => holdWithinLimits(host),
    mismatchMW: (i) => host.loadMW[i] - host.outputMW[i],
    askedMW: (_, link) => asked[link],
  };
}

/** Makes a rule from the behaviour of one agent, which is handed nothing but its own unit, state and inbox. */
export function defineRule<State>(definition: RuleDefinition<State>): Rule {
  for (const part of ['start', 'update', 'message'] as const) {
    if (typeof definition[part] !== 'function')
      throw new InputError(`the rule's ${part} is missing; expected a function`);
  }
  return {
    name: definition.name,
    broadcast: false,
    takesFlatCosts: true,
    commission(survey) {
      const derived = commissionConsensus(survey, 1);
      return { ...derived, gains: { ...derived.gains, ...definition.gains } };
    },
    start: (host, gains) => startAgents(definition, host, gains),
  };
}
