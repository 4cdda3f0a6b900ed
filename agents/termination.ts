/**
 * The distributed stopping test: agents prove the certificate among themselves, with no observer.
 *
 * Each round an agent broadcasts a status beside its rule's message. Statuses carry waves, which go out from a root
 * and echo back:
 *
 * 1. Out. An agent joins the best wave it hears, and takes the neighbour that brought it as its parent. At first every
 *    agent starts a wave, and the lowest-numbered root wins. The wave names a round, in which each agent freezes its
 *    price and output. The rule runs on meanwhile.
 * 2. Back. Once all its neighbours are in the wave and its children have reported, an agent reports on its branch of
 *    the tree: the lowest and highest frozen price, the totals of output less load and of load, and the height.
 * 3. Verdict. The root then has those figures for its whole connected part. If the price spread and the imbalance are
 *    within the tolerance, and each output is the cheapest at its price, its next wave says stop; otherwise it says
 *    freeze again. The round it names is one height of the tree away, so all have heard by then and act together.
 *
 * The answer is the frozen outputs, which are the ones proved. The imbalance is added up from real outputs and loads,
 * so the test suits any rule, and one that leaks mismatch cannot pass it. With a tree of height H, at most the graph's
 * diameter, the agents stop 2H + 1 to 4H + 1 rounds after the certificate starts to hold for good.
 *
 * An agent whose load, unit or links change starts a wave that beats all earlier ones, and wakes agents that had
 * stopped. So no bound on the diameter is needed, and each part of a split graph stops for itself. A stopped agent
 * ignores the loss of a link, since its neighbours leave when they finish. An agent with no link stops at once and
 * serves what it can of its own load; a larger part that cannot balance never stops. Links that are up must deliver
 * every status in the next round.
 */
import { outputAt } from '../grid/fleet.js';
import { serveOwnLoad, type Host, type Mailbox, type Readings } from './host.js';
import { watchChanges } from './termination-changes.js';

/** Constants fixed before round 1, the same for every agent. */
export interface TerminationSettings {
  tolerance: number;
  /** Prices nearer to zero are measured against this. */
  priceFloor: number;
  /** An imbalance is measured against its part's load, or against this if it is smaller. */
  scaleMW: number;
}

export interface Termination {
  /** Call it after the rule's step. Rounds count from 1, alike on every host. */
  step(round: number): void;
  /** Whether all this host's agents have stopped. */
  readonly done: boolean;
  /** The proved prices and outputs, once `done`. */
  readonly answer: Readings;
}

/** The numbers in a status, all of them finite. An agent writes its own at `outbox[STATUS_WIDTH * agent]`. */
export const STATUS_WIDTH = 12;

// The sender, and its wave: the round of the change behind it, its root, the round it names and whether it says stop.
const [SENDER, PARENT, SINCE, ROOT, DUE, STOP] = [0, 1, 2, 3, 4, 5];
// The sender's report on its branch, which counts once HEIGHT is no longer NONE.
const [HEIGHT, LOWEST, HIGHEST, SURPLUS_MW, LOAD_MW, GROSS_LOAD_MW] = [6, 7, 8, 9, 10, 11];
const NONE = -1;

/** Positive if the wave at `a[at]` beats that at `b[bt]`, and 0 if they are the same. */
const lead = (a: Float64Array, at: number, b: Float64Array, bt: number): number =>
  a[at + SINCE] - b[bt + SINCE] || b[bt + ROOT] - a[at + ROOT] || a[at + DUE] - b[bt + DUE];

/** `firstAgent` is the position of the host's first unit in the whole fleet, which gives each agent its number. */
export function startTermination(
  host: Host,
  firstAgent: number,
  { tolerance, priceFloor, scaleMW }: TerminationSettings,
  mail: Mailbox,
): Termination {
  const { size, fleet, loadMW, firstLink, weight, lambda, outputMW } = host;
  const { inboxAt } = mail;
  const status = new Float64Array(STATUS_WIDTH * size);
  const answer = { lambda: lambda.slice(), outputMW: outputMW.slice() };
  const answering = { ...host, ...answer };
  const frozen = new Uint8Array(size);
  const stopped = new Uint8Array(size);
  const hasChanged = watchChanges(host);
  let done = false;

  function join(i: number, parent: number, since: number, root: number, due: number, stop: number): void {
    const own = STATUS_WIDTH * i;
    status[own + SENDER] = firstAgent + i;
    status[own + PARENT] = parent;
    status[own + SINCE] = since;
    status[own + ROOT] = root;
    status[own + DUE] = due;
    status[own + STOP] = stop;
    status[own + HEIGHT] = NONE;
    frozen[i] = stopped[i] = 0;
  }

  /** Joins the best wave in the inbox. Tells whether the agent has any link. */
  function listen(i: number, inbox: Float64Array): boolean {
    let linked = false;
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      if (weight[link] === 0) continue;
      linked = true;
      const at = inboxAt[link];
      if (lead(inbox, at, status, STATUS_WIDTH * i) > 0)
        join(i, inbox[at + SENDER], inbox[at + SINCE], inbox[at + ROOT], inbox[at + DUE], inbox[at + STOP]);
    }
    return linked;
  }

  /** An output that is not the cheapest at its price is reported as the widest possible spread. */
  function freeze(i: number): void {
    const own = STATUS_WIDTH * i;
    const price = (answer.lambda[i] = lambda[i]);
    const atMW = (answer.outputMW[i] = outputMW[i]);
    const slack = tolerance * Math.max(Math.abs(price), priceFloor);
    const cheapest = outputAt(fleet, i, price - slack) <= atMW && atMW <= outputAt(fleet, i, price + slack);
    const fit = cheapest && Number.isFinite(price);
    status[own + LOWEST] = fit ? price : -Number.MAX_VALUE;
    status[own + HIGHEST] = fit ? price : Number.MAX_VALUE;
    status[own + SURPLUS_MW] = fit ? atMW - loadMW[i] : 0;
    status[own + LOAD_MW] = loadMW[i];
    status[own + GROSS_LOAD_MW] = Math.abs(loadMW[i]);
    frozen[i] = 1;
  }

  function canReport(i: number, inbox: Float64Array): boolean {
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      if (weight[link] === 0) continue;
      const at = inboxAt[link];
      if (lead(inbox, at, status, STATUS_WIDTH * i) !== 0) return false;
      if (inbox[at + PARENT] === firstAgent + i && inbox[at + HEIGHT] === NONE) return false;
    }
    return true;
  }

  function report(i: number, inbox: Float64Array): void {
    const own = STATUS_WIDTH * i;
    status[own + HEIGHT] = 0;
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      const at = inboxAt[link];
      if (weight[link] === 0 || inbox[at + PARENT] !== firstAgent + i) continue;
      status[own + HEIGHT] = Math.max(status[own + HEIGHT], inbox[at + HEIGHT] + 1);
      status[own + LOWEST] = Math.min(status[own + LOWEST], inbox[at + LOWEST]);
      status[own + HIGHEST] = Math.max(status[own + HIGHEST], inbox[at + HIGHEST]);
      for (let total = SURPLUS_MW; total <= GROSS_LOAD_MW; total++) status[own + total] += inbox[at + total];
    }
  }

  function certifies(own: number): boolean {
    const level = Math.max(status[own + LOWEST], -status[own + HIGHEST], priceFloor);
    const partMW = Math.max(Math.abs(status[own + LOAD_MW]), status[own + GROSS_LOAD_MW] / 1000) || 1;
    return (
      status[own + HIGHEST] - status[own + LOWEST] <= tolerance * level &&
      Math.abs(status[own + SURPLUS_MW]) <= tolerance * Math.min(partMW, scaleMW)
    );
  }

  function act(i: number, inbox: Float64Array, round: number): void {
    const own = STATUS_WIDTH * i;
    if (hasChanged(i, stopped[i] === 1)) join(i, NONE, round, firstAgent + i, round, 0);
    const linked = listen(i, inbox);
    if (stopped[i] || round < status[own + DUE]) return;
    if (!linked) serveOwnLoad(answering, i);
    if (!linked || status[own + STOP]) {
      stopped[i] = 1;
      return;
    }
    if (!frozen[i]) freeze(i);
    if (status[own + HEIGHT] !== NONE || !canReport(i, inbox)) return;
    report(i, inbox);
    if (status[own + PARENT] === NONE)
      join(i, NONE, status[own + SINCE], firstAgent + i, round + status[own + HEIGHT], certifies(own) ? 1 : 0);
  }

  return {
    answer,
    get done() {
      return done;
    },
    step(round) {
      // Nothing has been sent before round 1, so what is there is left from an earlier test.
      if (round === 1) mail.inbox.fill(0);
      for (let i = 0; i < size; i++) act(i, mail.inbox, round);
      mail.outbox.set(status);
      done = !stopped.includes(0);
    },
  };
}
