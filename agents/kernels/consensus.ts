// The arithmetic of ../consensus.ts. Each function acts on agents `from` up to `to`.
import { exp, sin, type Real, type Reals, type Whole, type Wholes } from './language.js';
import { bestOutput } from './unit.js';

export class ConsensusArrays {
  // One entry an agent.
  firstLink!: Wholes;
  loadMW!: Reals;
  minMW!: Reals;
  maxMW!: Reals;
  c1!: Reals;
  c2!: Reals;
  lambda!: Reals;
  outputMW!: Reals;
  y!: Reals;
  /** The load less the output, as far as y already holds it. */
  countedMW!: Reals;
  total!: Reals;
  // One entry a link.
  inboxAt!: Wholes;
  weight!: Reals;
  heardTotal!: Reals;
}

export const LINEAR: Whole = 0;
export const SINE: Whole = 1;
export const SIGMOID: Whole = 2;

/** (e^x - 1) / (e^x + 1), or tanh(x / 2), in a form that cannot overflow. WebAssembly calls exp far faster than tanh. */
function sigmoid(x: Real): Real {
  const e = exp(-Math.abs(x));
  return (x < 0 ? e - 1 : 1 - e) / (1 + e);
}

/** s f(x / s) */
function couple(f: Whole, x: Real, s: Real): Real {
  if (f === LINEAR) return x;
  return s * (f === SINE ? sin(x / s) : sigmoid(x / s));
}

/** Moves each price and mismatch towards the neighbours'. */
export function mix(
  a: ConsensusArrays,
  from: Whole,
  to: Whole,
  inbox: Reals,
  f: Whole,
  epsilon: Real,
  lambdaScale: Real,
  scaleMW: Real,
): void {
  const firstLink = a.firstLink,
    inboxAt = a.inboxAt,
    weight = a.weight,
    lambda = a.lambda,
    y = a.y;
  for (let i = from; i < to; i++) {
    const price = lambda[i],
      share = y[i];
    let pull: Real = 0;
    let inflow: Real = 0;
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      const at = inboxAt[link];
      const heard = inbox[at];
      if (Number.isNaN(heard)) continue;
      pull += weight[link] * couple(f, heard - price, lambdaScale);
      inflow += weight[link] * couple(f, inbox[at + 1] - share, scaleMW);
    }
    lambda[i] = price + pull + epsilon * share;
    y[i] = share + inflow;
  }
}

/** `mix` for the linear rule. With f fixed, the compiler makes a copy of the loop that calls nothing. */
export function mixLinearly(a: ConsensusArrays, from: Whole, to: Whole, inbox: Reals, epsilon: Real): void {
  mix(a, from, to, inbox, LINEAR, epsilon, 1, 1);
}

/** `mix`, from messages that hold running totals. */
export function mixTotals(
  a: ConsensusArrays,
  from: Whole,
  to: Whole,
  inbox: Reals,
  f: Whole,
  epsilon: Real,
  lambdaScale: Real,
): void {
  const firstLink = a.firstLink,
    inboxAt = a.inboxAt,
    weight = a.weight,
    heardTotal = a.heardTotal;
  for (let i = from; i < to; i++) {
    const price = a.lambda[i],
      total = a.total[i];
    let pull: Real = 0;
    let inflow: Real = 0;
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      const at = inboxAt[link];
      if (!Number.isNaN(inbox[at])) {
        pull += weight[link] * couple(f, inbox[at] - price, lambdaScale);
        heardTotal[link] = inbox[at + 1];
      }
      inflow += weight[link] * (heardTotal[link] - total);
    }
    a.lambda[i] = price + pull + epsilon * a.y[i];
    a.y[i] = inflow;
    a.countedMW[i] = 0;
  }
}

/** The output under the quadratic part of each cost. */
export function produce(a: ConsensusArrays, from: Whole, to: Whole): void {
  const minMW = a.minMW,
    maxMW = a.maxMW,
    c1 = a.c1,
    c2 = a.c2,
    lambda = a.lambda,
    outputMW = a.outputMW;
  for (let i = from; i < to; i++) outputMW[i] = bestOutput(lambda[i] - c1[i], 2 * c2[i], minMW[i], maxMW[i]);
}

/** Adds any change of load or output to y, and sends the price and y. */
export function announce(a: ConsensusArrays, from: Whole, to: Whole, outbox: Reals): void {
  const loadMW = a.loadMW,
    lambda = a.lambda,
    outputMW = a.outputMW,
    y = a.y,
    countedMW = a.countedMW;
  for (let i = from; i < to; i++) {
    const needMW = loadMW[i] - outputMW[i];
    const share = y[i] + (needMW - countedMW[i]);
    y[i] = share;
    countedMW[i] = needMW;
    outbox[2 * i] = lambda[i];
    outbox[2 * i + 1] = share;
  }
}

/** Sends the running total in place of y. */
export function announceTotals(
  a: ConsensusArrays,
  from: Whole,
  to: Whole,
  outbox: Reals,
  f: Whole,
  scaleMW: Real,
): void {
  for (let i = from; i < to; i++) {
    a.total[i] += couple(f, a.y[i], scaleMW);
    outbox[2 * i + 1] = a.total[i];
  }
}
