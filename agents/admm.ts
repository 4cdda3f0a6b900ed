import { outputAt } from '../grid/fleet.js';
import { commissionAdmm } from './admm-gains.js';
import { holdWithinLimits, serveOwnLoad, type Host } from './host.js';
import { AdmmArrays } from './kernels/admm.js';
import type { Agents, Gains, Rule } from './rule.js';
import { BATCH } from './workspace.js';

/** The parts of a step, for a response that has to wait for other periods. */
export interface AdmmAgents extends Agents {
  readonly Z: Float64Array;
  readonly R: Float64Array;
  /** Reads the inbox. Tells whether Z and R call for a response, as they do unless the means are only being repeated. */
  listen(from: number, to: number, round: number): boolean;
  /** Writes the outbox from the prices as they then stand. */
  speak(from: number, to: number, round: number): void;
}

function createArrays({ size, fleet, loadMW, firstLink, weight, lambda, outputMW, space }: Host): AdmmArrays {
  const { minMW, maxMW, c1, c2 } = fleet;
  const perAgent = () => space.create(Float64Array, size);
  const perLink = () => space.create(Float64Array, weight.length);
  const flags = () => space.create(Uint8Array, weight.length);
  return {
    ...{ firstLink, loadMW, minMW, maxMW, c1, c2, lambda, outputMW },
    ...{ Z: perAgent(), R: perAgent(), z: perLink(), rho: perLink(), commissioned: perLink() },
    ...{ lambdaTotal: perAgent(), askedTotal: perLink(), heardLambda: perLink(), heardMW: perLink() },
    ...{ lastPrice: perLink(), lastFlow: perLink(), hasHeard: flags(), hasRestarted: flags() },
  };
}

/**
 * Relaxed ADMM on the price. Agent i keeps one number z per link. With R = sum rho and Z = load + sum z:
 *
 *   on receipt  z += alpha (rho lambda_j + mismatch_j - z)
 *   P           = argmin C(P) + (Z - P)^2 / 2R
 *   lambda      = (Z - P) / R
 *   send        lambda, and mismatch = rho lambda - z
 *
 * After `plainRounds` the rounds fall into epochs. An agent ends each by sending the means of its messages, and repeats
 * them for `holdRounds`. Both ends of a link then hold the same four numbers, and restart from them alike:
 *
 *   price = (lambda + lambda_j) / 2
 *   flow  = (mismatch_j - mismatch) / 2
 *   rho'  = sqrt(rho |change of flow| / |change of price|), within limits
 *   z     = rho' price + flow
 */
export function startAdmm(host: Host, gains: Gains): AdmmAgents {
  const { alpha, plainRounds, averagingRounds, holdRounds, penaltyStep } = gains;
  const { size, fleet, loadMW, firstLink, weight, mail, lambda, outputMW, space } = host;
  const { kernels, at } = space;
  const arrays = createArrays(host);
  const { Z, R, z, rho, commissioned, askedTotal, hasHeard, hasRestarted } = arrays;
  const a = space.bind(AdmmArrays, arrays);
  // Each agent's clock. Agents that step together read the same time on theirs.
  const counted = new Int32Array(size);
  const epochOf = new Int32Array(size);

  const epochRounds = averagingRounds + holdRounds;
  const isPlain = (round: number) => round <= plainRounds || averagingRounds === 0;
  const phaseAt = (round: number) => (round - 1 - plainRounds) % epochRounds;
  const moves = (i: number, round: number) => isPlain(round) || phaseAt(round) < averagingRounds || counted[i] === 0;

  /** Tells whether the agents have restarted. One that slept through the end of an epoch does so when it wakes. */
  function turnEpoch(from: number, to: number, round: number): boolean {
    const epoch = Math.floor((round - 1 - plainRounds) / epochRounds);
    const phase = phaseAt(round);
    const hearing = phase >= averagingRounds || phase === 0;
    const turning = epochOf[from] !== epoch;
    if (turning) epochOf.fill(epoch, from, to);
    if (!turning || counted[from] === 0) {
      if (hearing) kernels.hearMeans(a, from, to, at(mail.inbox), at(mail.inboxAt));
      return false;
    }
    kernels.restart(a, from, to, at(mail.inbox), at(mail.inboxAt), hearing ? 1 : 0, counted[from], penaltyStep);
    counted.fill(0, from, to);
    return true;
  }

  function listen(from: number, to: number, round: number): boolean {
    const restarted = !isPlain(round) && turnEpoch(from, to, round);
    if (!moves(from, round)) return false;
    kernels.absorb(a, from, to, at(mail.inbox), at(mail.inboxAt), restarted ? 0 : alpha);
    return true;
  }

  function respond(from: number, to: number): void {
    kernels.respond(a, from, to);
    for (let i = from; i < to && i < fleet.curves.length; i++) {
      if (fleet.curves[i] === null) continue;
      if (R[i] === 0) serveOwnLoad(host, i);
      else {
        outputMW[i] = outputAt(fleet, i, Z[i] / R[i], 1 / R[i]);
        lambda[i] = (Z[i] - outputMW[i]) / R[i];
      }
    }
  }

  function speak(from: number, to: number, round: number): void {
    const outbox = at(mail.outbox);
    const outboxAt = at(mail.outboxAt);
    if (isPlain(round)) return kernels.send(a, from, to, outbox, outboxAt);
    if (moves(from, round)) {
      kernels.tally(a, from, to, outbox, outboxAt);
      for (let i = from; i < to; i++) counted[i]++;
    }
    if (phaseAt(round) >= averagingRounds - 1) kernels.sendMeans(a, from, to, outbox, outboxAt, counted[from]);
  }

  function step(first: number, last: number, round: number): void {
    for (let from = first; from < last; from += BATCH) {
      const to = Math.min(from + BATCH, last);
      if (listen(from, to, round)) respond(from, to);
      speak(from, to, round);
    }
  }

  /** A link that has just come up, gone down or changed its weight starts afresh with nothing crossing it. */
  function refresh(): void {
    holdWithinLimits(host);
    for (let i = 0; i < size; i++) {
      for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
        if (commissioned[link] === weight[link]) continue;
        rho[link] = commissioned[link] = weight[link];
        z[link] = rho[link] * lambda[i];
        if (counted[i] > 0) askedTotal[link] = hasHeard[link] = hasRestarted[link] = 0;
      }
    }
  }

  refresh();
  kernels.send(a, 0, size, at(mail.outbox), at(mail.outboxAt));
  return {
    ...{ Z, R, step, listen, speak, refresh },
    askedMW: (_, link) => -z[link] / 2,
    mismatchMW: (i) => loadMW[i] - outputMW[i],
  };
}

export const admm: Rule = {
  name: 'admm',
  broadcast: false,
  proposesFlows: true,
  takesFlatCosts: true,
  commission: commissionAdmm,
  start: startAdmm,
};
