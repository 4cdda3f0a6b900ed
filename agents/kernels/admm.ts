// The arithmetic of ../admm.ts. Each function acts on agents `from` up to `to`.
import { type Flags, type Real, type Reals, type Whole, type Wholes } from './language.js';
import { bestOutput } from './unit.js';

export class AdmmArrays {
  // One entry an agent.
  firstLink!: Wholes;
  loadMW!: Reals;
  minMW!: Reals;
  maxMW!: Reals;
  c1!: Reals;
  c2!: Reals;
  Z!: Reals;
  R!: Reals;
  lambda!: Reals;
  outputMW!: Reals;
  lambdaTotal!: Reals;
  // One entry a link.
  z!: Reals;
  rho!: Reals;
  commissioned!: Reals;
  askedTotal!: Reals;
  heardLambda!: Reals;
  heardMW!: Reals;
  lastPrice!: Reals;
  lastFlow!: Reals;
  hasHeard!: Flags;
  hasRestarted!: Flags;
}

/** Moves each z the share `alpha` of the way that its message asks, and adds up Z and R. */
export function absorb(a: AdmmArrays, from: Whole, to: Whole, inbox: Reals, inboxAt: Wholes, alpha: Real): void {
  const firstLink = a.firstLink,
    loadMW = a.loadMW,
    z = a.z,
    rho = a.rho,
    Z = a.Z,
    R = a.R;
  for (let i = from; i < to; i++) {
    let totalMW = loadMW[i];
    let totalPenalty: Real = 0;
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      const at = inboxAt[link];
      const price = inbox[at],
        penalty = rho[link];
      let kept = z[link];
      if (!Number.isNaN(price)) kept += alpha * (penalty * price + inbox[at + 1] - kept);
      z[link] = kept;
      totalMW += kept;
      totalPenalty += penalty;
    }
    Z[i] = totalMW;
    R[i] = totalPenalty;
  }
}

/** The output and price under the quadratic part of each cost. An agent with no link serves its own load. */
export function respond(a: AdmmArrays, from: Whole, to: Whole): void {
  const minMW = a.minMW,
    maxMW = a.maxMW,
    c1 = a.c1,
    c2 = a.c2,
    Z = a.Z,
    R = a.R,
    lambda = a.lambda,
    outputMW = a.outputMW;
  for (let i = from; i < to; i++) {
    const totalMW = Z[i],
      penalty = R[i];
    const output = bestOutput(totalMW - penalty * c1[i], 2 * c2[i] * penalty + 1, minMW[i], maxMW[i]);
    lambda[i] = penalty === 0 ? c1[i] + 2 * c2[i] * output : (totalMW - output) / penalty;
    outputMW[i] = output;
  }
}

export function send(a: AdmmArrays, from: Whole, to: Whole, outbox: Reals, outboxAt: Wholes): void {
  const firstLink = a.firstLink,
    lambda = a.lambda,
    z = a.z,
    rho = a.rho;
  for (let i = from; i < to; i++) {
    const price = lambda[i];
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      const at = outboxAt[link];
      outbox[at] = price;
      outbox[at + 1] = rho[link] * price - z[link];
    }
  }
}
