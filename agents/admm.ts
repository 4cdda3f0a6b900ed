import { outputAt } from '../grid/fleet.js';
import { clamp } from '../grid/numbers.js';
import { commissionAdmm } from './admm-gains.js';
import { holdWithinLimits, serveOwnLoad, type Host } from './host.js';
import type { Agents, Gains, Rule } from './rule.js';

/** A penalty stays within this factor of its commissioned value. */
const PENALTY_RANGE = 1e5;
/** Movements below this share of z are rounding, and say nothing about the penalty. */
const NOISE = 1e-11;

/** Sets agent i's output and price from its Z and R. */
type Respond = (i: number, Z: number, R: number) => void;

/** An agent's step in two halves, for a response that has to wait for other periods. */
export interface AdmmAgents extends Agents {
  /** Reads the inbox and, unless the agent is only repeating its means, calls for a response. */
  listen(i: number, round: number): void;
  /** Writes the outbox from the price as it then stands. */
  speak(i: number, round: number): void;
}

function respondAtOnce(host: Host): Respond {
  const { fleet, lambda, outputMW } = host;
  return (i, Z, R) => {
    if (R === 0) return serveOwnLoad(host, i);
    outputMW[i] = outputAt(fleet, i, Z / R, 1 / R);
    lambda[i] = (Z - outputMW[i]) / R;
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
export function startAdmm(host: Host, gains: Gains, respond = respondAtOnce(host)): AdmmAgents {
  const { alpha, plainRounds, averagingRounds, holdRounds, penaltyStep, penaltyMemory } = gains;
  const { size, loadMW, firstLink, weight, mail, lambda, outputMW } = host;
  const { inboxAt } = mail;
  const perLink = () => new Float64Array(weight.length);
  const [z, rho, commissioned] = [perLink(), perLink(), perLink()];
  const [askedTotal, heardLambda, heardMW, lastPrice, lastFlow] = Array.from({ length: 5 }, perLink);
  const lambdaTotal = new Float64Array(size);
  const counted = new Int32Array(size);
  const epochOf = new Int32Array(size);
  const hasHeard = new Uint8Array(weight.length);
  const hasRestarted = new Uint8Array(weight.length);

  const askedMW = (i: number, link: number) => rho[link] * lambda[i] - z[link];

  /** Moves z the share `relaxation` of the way that the inbox asks, then sets the output and the price. */
  function update(i: number, inbox: Float64Array, relaxation: number): void {
    let R = 0;
    let Z = loadMW[i];
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      const at = inboxAt[link];
      if (!Number.isNaN(inbox[at])) z[link] += relaxation * (rho[link] * inbox[at] + inbox[at + 1] - z[link]);
      R += rho[link];
      Z += z[link];
    }
    respond(i, Z, R);
  }

  function send(i: number, outbox: Float64Array): void {
    const price = lambda[i];
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      outbox[2 * link] = price;
      outbox[2 * link + 1] = rho[link] * price - z[link];
    }
  }

  function tally(i: number): void {
    counted[i]++;
    lambdaTotal[i] += lambda[i];
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) askedTotal[link] += askedMW(i, link);
  }

  function sendMeans(i: number, outbox: Float64Array): void {
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      outbox[2 * link] = lambdaTotal[i] / counted[i];
      outbox[2 * link + 1] = askedTotal[link] / counted[i];
    }
  }

  function hearMeans(i: number, inbox: Float64Array): void {
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      const at = inboxAt[link];
      if (Number.isNaN(inbox[at])) continue;
      heardLambda[link] = inbox[at];
      heardMW[link] = inbox[at + 1];
      hasHeard[link] = 1;
    }
  }

  /**
   * A price moves by mismatch / rho a round, and a flow by rho times a price difference, so rho shifts to speed whichever
   * is still travelling. It also fades towards its commissioned value, which reunites two ends that have come to differ.
   */
  function nextPenalty(link: number, price: number, flow: number): number {
    const noiseMW = NOISE * (rho[link] * Math.abs(price) + Math.abs(flow));
    const byFlowMW = Math.abs(flow - lastFlow[link]) + noiseMW;
    const byPriceMW = rho[link] * Math.abs(price - lastPrice[link]) + noiseMW;
    const factor = byFlowMW === byPriceMW ? 1 : clamp(Math.sqrt(byFlowMW / byPriceMW), 1 / penaltyStep, penaltyStep);
    return (
      weight[link] * clamp(((factor * rho[link]) / weight[link]) ** penaltyMemory, 1 / PENALTY_RANGE, PENALTY_RANGE)
    );
  }

  function restart(i: number): void {
    const meanLambda = lambdaTotal[i] / counted[i];
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      const meanMW = askedTotal[link] / counted[i];
      const price = hasHeard[link] ? (meanLambda + heardLambda[link]) / 2 : meanLambda;
      const flow = hasHeard[link] ? (heardMW[link] - meanMW) / 2 : -meanMW;
      askedTotal[link] = hasHeard[link] = z[link] = 0;
      if (rho[link] === 0) continue;
      if (hasRestarted[link]) rho[link] = nextPenalty(link, price, flow);
      z[link] = rho[link] * price + flow;
      lastPrice[link] = price;
      lastFlow[link] = flow;
      hasRestarted[link] = 1;
    }
    lambdaTotal[i] = counted[i] = 0;
  }

  function stepPlainly(from: number, to: number): void {
    const { inbox, outbox } = mail;
    for (let i = from; i < to; i++) {
      update(i, inbox, alpha);
      send(i, outbox);
    }
  }

  const epochRounds = averagingRounds + holdRounds;
  const isPlain = (round: number) => round <= plainRounds || averagingRounds === 0;
  const epochAt = (round: number) => Math.floor((round - 1 - plainRounds) / epochRounds);
  const phaseAt = (round: number) => (round - 1 - plainRounds) % epochRounds;
  const moves = (i: number, phase: number) => phase < averagingRounds || counted[i] === 0;

  /** An agent that slept through the end of an epoch restarts when it wakes. */
  function listenInEpoch(i: number, inbox: Float64Array, epoch: number, phase: number): void {
    if (phase >= averagingRounds || phase === 0) hearMeans(i, inbox);
    const due = epochOf[i] !== epoch && counted[i] > 0;
    epochOf[i] = epoch;
    if (due) restart(i);
    if (moves(i, phase)) update(i, inbox, due ? 0 : alpha);
  }

  function speakInEpoch(i: number, outbox: Float64Array, phase: number): void {
    if (moves(i, phase)) tally(i);
    if (phase >= averagingRounds - 1) sendMeans(i, outbox);
    else send(i, outbox);
  }

  function stepInEpoch(from: number, to: number, epoch: number, phase: number): void {
    const { inbox, outbox } = mail;
    for (let i = from; i < to; i++) {
      listenInEpoch(i, inbox, epoch, phase);
      speakInEpoch(i, outbox, phase);
    }
  }

  function step(from: number, to: number, round: number): void {
    if (isPlain(round)) stepPlainly(from, to);
    else stepInEpoch(from, to, epochAt(round), phaseAt(round));
  }

  function listen(i: number, round: number): void {
    if (isPlain(round)) update(i, mail.inbox, alpha);
    else listenInEpoch(i, mail.inbox, epochAt(round), phaseAt(round));
  }

  function speak(i: number, round: number): void {
    if (isPlain(round)) send(i, mail.outbox);
    else speakInEpoch(i, mail.outbox, phaseAt(round));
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
  for (let i = 0; i < size; i++) send(i, mail.outbox);
  return { step, listen, speak, refresh, askedMW, mismatchMW: (i) => loadMW[i] - outputMW[i] };
}

export const admm: Rule = {
  name: 'admm',
  broadcast: false,
  proposesFlows: true,
  takesFlatCosts: true,
  commission: commissionAdmm,
  start: startAdmm,
};
