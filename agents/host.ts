import { marginalCost, type Fleet } from '../grid/fleet.js';
import { clamp, tabulate } from '../grid/numbers.js';
import { plainWorkspace, type Workspace } from './workspace.js';

/** What a block of agents is told: its own units, loads and links. */
export interface Block {
  fleet: Fleet;
  loadMW: Float64Array;
  /** Agent i's links are `firstLink[i]` up to `firstLink[i + 1]`. */
  firstLink: Int32Array;
  /** Each link's weight or penalty; 0 while the link is down. */
  weight: Float64Array;
}

/**
 * The mail of a block. A message is two numbers, lambda then mismatch; a lambda of NaN means that none came.
 * The message that came along a link starts at `inbox[inboxAt[link]]`. One that goes out is written at
 * `outbox[outboxAt[link]]`, or at `outbox[2 * agent]` if the rule says the same to every neighbour.
 * A message may go out in the place of the one that came, so an agent reads all its mail before it writes any.
 */
export interface Mailbox {
  inboxAt: Int32Array;
  outboxAt: Int32Array;
  inbox: Float64Array;
  outbox: Float64Array;
}

/** What can be seen of agents from outside. */
export interface Readings {
  lambda: Float64Array;
  outputMW: Float64Array;
}

/** A block of one or more agents. Agent i touches only entry i of each array, and the entries of its own links. */
export interface Host extends Block, Readings {
  size: number;
  mail: Mailbox;
  /** Where the mail and the readings live. It must be refreshed whenever the block changes. */
  space: Workspace;
}

/** Each agent starts by serving as much of its own load as it can, at its own marginal cost. */
export function coldStart({ fleet, loadMW }: Pick<Block, 'fleet' | 'loadMW'>): Readings {
  const outputMW = tabulate(fleet.size, (i) => clamp(loadMW[i], fleet.minMW[i], fleet.maxMW[i]));
  return { outputMW, lambda: tabulate(fleet.size, (i) => marginalCost(fleet, i, outputMW[i])) };
}

export function createHost(block: Block, mail: Mailbox, readings = coldStart(block), space = plainWorkspace): Host {
  const { fleet, loadMW, firstLink, weight } = block;
  const [lambda, outputMW] = [space.keep(readings.lambda), space.keep(readings.outputMW)];
  return { size: fleet.size, fleet, loadMW, firstLink, weight, mail, space, lambda, outputMW };
}

/** An agent with no link left serves its own load. */
export function serveOwnLoad({ fleet, loadMW, lambda, outputMW }: Host, i: number): void {
  outputMW[i] = clamp(loadMW[i], fleet.minMW[i], fleet.maxMW[i]);
  lambda[i] = marginalCost(fleet, i, outputMW[i]);
}

/** A unit whose limits have moved is within them at once, whether or not its agent is awake. */
export function holdWithinLimits({ size, fleet, outputMW }: Host): void {
  for (let i = 0; i < size; i++) outputMW[i] = clamp(outputMW[i], fleet.minMW[i], fleet.maxMW[i]);
}
