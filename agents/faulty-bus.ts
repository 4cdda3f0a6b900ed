import { checkSize } from '../grid/limits.js';
import { indices } from '../grid/numbers.js';
import { randomBelow, seededRandom } from '../grid/random.js';
import type { Graph } from '../topologies/graph.js';
import { outboxLength, senderSlots, type Bus } from './bus.js';

export interface Faults {
  /** The chance that a message is lost. Default 0. */
  drop: number;
  /** A message takes up to this many extra rounds, at random. Default 0. */
  delay: number;
  /** The chance that an agent wakes in a round. Default 1. */
  activity: number;
}

const MOST_IN_FLIGHT = 50_000_000;

/**
 * Links that lose and delay messages, between agents that sleep. A link whose `weight` is 0 carries nothing.
 * As with numbered datagrams, a message that a later one has overtaken is thrown away. A sleeping agent sends nothing,
 * and finds the newest message of each link when it wakes.
 */
export function faultyBus(
  graph: Graph,
  broadcast: boolean,
  weight: Float64Array,
  faults: Faults & { seed: number },
): Bus {
  const { size, firstLink, neighbour } = graph;
  const { drop, delay, activity, seed } = faults;
  const ends = neighbour.length;
  checkSize(ends * (delay + 1), MOST_IN_FLIGHT, 'messages in flight for this --delay');
  const [chance, waking] = [seededRandom(seed, 'faults'), seededRandom(seed, 'activity')];
  const writtenAt = senderSlots(graph, broadcast);
  const inbox = new Float64Array(2 * ends);
  const outbox = new Float64Array(outboxLength(graph, broadcast));
  const awake = new Uint8Array(size).fill(1);
  // A ring of the rounds to come. Each holds, for each link end, the newest message due then and when it was sent.
  const due = new Float64Array(2 * ends * (delay + 1));
  const sentIn = new Int32Array(ends * (delay + 1));
  const newest = new Int32Array(ends);
  let round = 0;

  const slotOf = (end: number, later: number) => ((round + later) % (delay + 1)) * ends + end;

  function post(end: number): void {
    if (drop > 0 && chance() < drop) return;
    const slot = slotOf(end, delay > 0 ? randomBelow(chance, delay + 1) : 0);
    due[2 * slot] = outbox[writtenAt[end]];
    due[2 * slot + 1] = outbox[writtenAt[end] + 1];
    sentIn[slot] = round;
  }

  function arrive(end: number): void {
    const slot = slotOf(end, 0);
    if (sentIn[slot] <= newest[end]) return;
    newest[end] = sentIn[slot];
    inbox[2 * end] = due[2 * slot];
    inbox[2 * end + 1] = due[2 * slot + 1];
  }

  function deliver(): number {
    let sent = 0;
    round++;
    for (let i = 0; i < size; i++) {
      for (let end = firstLink[i]; end < firstLink[i + 1]; end++) {
        const down = weight[end] === 0;
        if (awake[i] || down) inbox[2 * end] = NaN;
        if (down) newest[end] = round;
        else if (awake[neighbour[end]]) {
          post(end);
          sent++;
        }
        arrive(end);
      }
    }
    if (activity < 1) for (let i = 0; i < size; i++) awake[i] = +(waking() < activity);
    return sent;
  }

  const slots = indices(ends).map((end) => 2 * end);
  const mail = { inboxAt: slots, outboxAt: slots, inbox, outbox };
  return { mail, deliver, awake: activity < 1 ? awake : undefined };
}
