import type { Graph } from '../topologies/graph.js';
import type { Mailbox } from './host.js';
import type { Agents } from './rule.js';

/** Carries messages along links, and nothing else. */
export interface Bus {
  readonly mail: Mailbox;
  /** Which agents take the coming round, if some sleep. */
  readonly awake?: Uint8Array;
  /** Ends a round: what is in the outbox sets off for the inboxes. Returns how many messages were sent. */
  deliver(): number;
}

/** For each link end, where its neighbour writes the message meant for it. */
export const senderSlots = (graph: Graph, broadcast: boolean): Int32Array =>
  (broadcast ? graph.neighbour : graph.opposite).map((slot) => 2 * slot);

export const outboxLength = (graph: Pick<Graph, 'size' | 'firstLink'>, broadcast: boolean): number =>
  2 * (broadcast ? graph.size : graph.firstLink[graph.size]);

/** Perfect links within one process: this round's outbox is the next round's inbox. */
export function memoryBus(graph: Graph, broadcast: boolean): Bus {
  const length = outboxLength(graph, broadcast);
  const mail: Mailbox = {
    inboxAt: senderSlots(graph, broadcast),
    inbox: new Float64Array(length),
    outbox: new Float64Array(length),
  };
  return {
    mail,
    deliver() {
      const sent = mail.outbox;
      mail.outbox = mail.inbox;
      mail.inbox = sent;
      return graph.neighbour.length;
    },
  };
}

/** Has every agent that is awake take a round. */
export function stepAwake(agents: Pick<Agents, 'step'>, size: number, { awake }: Bus, round: number): void {
  if (!awake) return agents.step(0, size, round);
  for (let i = 0; i < size; i++) if (awake[i]) agents.step(i, i + 1, round);
}
