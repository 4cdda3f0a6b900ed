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

/** Link ends whose incoming messages lie together: few enough to fit in a processor's second cache. */
const SORTING_BIN = 8192;

/**
 * Where each link end writes, when every link has its own message. Were they in the senders' order, a large fleet would
 * wait on main memory for each one that it read. So they are sorted, as they are written, into a bin for their readers.
 */
function sortedSlots({ opposite }: Graph, space: Workspace): Pick<Mailbox, 'inboxAt' | 'outboxAt'> {
  const next = indices(Math.ceil(opposite.length / SORTING_BIN)).map((bin) => bin * SORTING_BIN);
  const [inboxAt, outboxAt] = [space.create(Int32Array, opposite.length), space.create(Int32Array, opposite.length)];
  for (let end = 0; end < opposite.length; end++) {
    inboxAt[opposite[end]] = outboxAt[end] = 2 * next[Math.floor(opposite[end] / SORTING_BIN)]++;
  }
  return { inboxAt, outboxAt };
}

/** Perfect links within one process: this round's outbox is the next round's inbox. */
export function memoryBus(graph: Graph, broadcast: boolean, space = plainWorkspace): Bus {
  const length = outboxLength(graph, broadcast);
  const { inboxAt, outboxAt } = broadcast
    ? { inboxAt: space.keep(senderSlots(graph, true)), outboxAt: new Int32Array() }
    : sortedSlots(graph, space);
  const [inbox, outbox] = [space.create(Float64Array, length), space.create(Float64Array, length)];
  const mail: Mailbox = { inboxAt, outboxAt, inbox, outbox };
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
