import { indices } from '../grid/numbers.js';
import type { Graph } from '../topologies/graph.js';
import type { Mailbox } from './host.js';
import type { Agents } from './rule.js';
import { plainWorkspace, type Workspace } from './workspace.js';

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

/** Link ends whose slots lie together: few enough to fit in a processor's first cache. */
const SORTING_BIN = 1024;

/**
 * One message a link end, in half the memory of two mailboxes. An end reads a slot and writes its answer over it, and
 * the two ends of a link change slots every round. Slots are sorted into bins, or a large fleet would wait on main
 * memory for each message.
 */
function linkBus({ opposite }: Graph, space: Workspace): Bus {
  const ends = opposite.length;
  const next = indices(Math.ceil(ends / SORTING_BIN)).map((bin) => bin * SORTING_BIN);
  const turns = [space.create(Int32Array, ends), space.create(Int32Array, ends)];
  for (let end = 0; end < ends; end++) {
    turns[1][opposite[end]] = turns[0][end] = 2 * next[Math.floor(opposite[end] / SORTING_BIN)]++;
  }
  const slots = space.create(Float64Array, 2 * ends);
  const mail: Mailbox = { inboxAt: turns[0], outboxAt: turns[0], inbox: slots, outbox: slots };
  return {
    mail,
    deliver() {
      mail.inboxAt = mail.outboxAt = turns[mail.inboxAt === turns[0] ? 1 : 0];
      return ends;
    },
  };
}

/** One message an agent: this round's outbox is the next round's inbox. */
function broadcastBus(graph: Graph, space: Workspace): Bus {
  const box = () => space.create(Float64Array, outboxLength(graph, true));
  const inboxAt = space.keep(senderSlots(graph, true));
  const mail: Mailbox = { inboxAt, outboxAt: new Int32Array(), inbox: box(), outbox: box() };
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

/** Perfect links within one process. */
export const memoryBus = (graph: Graph, broadcast: boolean, space = plainWorkspace): Bus =>
  (broadcast ? broadcastBus : linkBus)(graph, space);

/** Has every agent that is awake take a round. */
export function stepAwake(agents: Pick<Agents, 'step'>, size: number, { awake }: Bus, round: number): void {
  if (!awake) return agents.step(0, size, round);
  for (let i = 0; i < size; i++) if (awake[i]) agents.step(i, i + 1, round);
}
