// The means and restarts of ../admm.ts. Each function acts on agents `from` up to `to`.
import { type AdmmArrays } from './admm.js';
import { clamp, rough, roughSqrt, sqrt, type Real, type Reals, type Whole, type Wholes } from './language.js';

/** A penalty stays within this factor of its commissioned value. */
const PENALTY_RANGE: Real = 1e5;
/** Movements below this share of z are rounding, and say nothing about the penalty. */
const NOISE: Real = 1e-11;
/** Keeps a link with no price and no flow from dividing by zero. */
const LEAST_MW: Real = 1e-300;

/** Adds this round's messages to the epoch's totals, and sends them. */
export function tally(a: AdmmArrays, from: Whole, to: Whole, outbox: Reals, outboxAt: Wholes): void {
  const firstLink = a.firstLink,
    lambda = a.lambda,
    z = a.z,
    rho = a.rho,
    askedTotal = a.askedTotal;
  for (let i = from; i < to; i++) {
    const price = lambda[i];
    a.lambdaTotal[i] += price;
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      const at = outboxAt[link];
      const askedMW = rho[link] * price - z[link];
      askedTotal[link] += askedMW;
      outbox[at] = price;
      outbox[at + 1] = askedMW;
    }
  }
}

export function sendMeans(a: AdmmArrays, from: Whole, to: Whole, outbox: Reals, outboxAt: Wholes, rounds: Real): void {
  const share = 1 / rounds;
  const firstLink = a.firstLink,
    askedTotal = a.askedTotal;
  for (let i = from; i < to; i++) {
    const price = a.lambdaTotal[i] * share;
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      const at = outboxAt[link];
      outbox[at] = price;
      outbox[at + 1] = askedTotal[link] * share;
    }
  }
}

export function hearMeans(a: AdmmArrays, from: Whole, to: Whole, inbox: Reals, inboxAt: Wholes): void {
  const heardLambda = a.heardLambda,
    heardMW = a.heardMW,
    hasHeard = a.hasHeard;
  for (let link = a.firstLink[from], last = a.firstLink[to]; link < last; link++) {
    const at = inboxAt[link];
    if (Number.isNaN(inbox[at])) continue;
    heardLambda[link] = inbox[at];
    heardMW[link] = inbox[at + 1];
    hasHeard[link] = 1;
  }
}

/**
 * A price moves by mismatch / rho a round, and a flow by rho times a price difference, so rho shifts to speed whichever
 * is still travelling.
 */
function shiftOf(a: AdmmArrays, link: Whole, price: Real, flow: Real, step: Real): Real {
  const rho = a.rho[link];
  const noiseMW = NOISE * (rho * Math.abs(price) + Math.abs(flow)) + LEAST_MW;
  const byFlowMW = Math.abs(flow - a.lastFlow[link]) + noiseMW;
  const byPriceMW = rho * Math.abs(price - a.lastPrice[link]) + noiseMW;
  return clamp(sqrt(byFlowMW / byPriceMW), 1 / step, step);
}

/**
 * Fading towards the commissioned penalty reunites two ends that have come to differ. This is `ratio` to the power
 * 31/32, by square roots, which every machine rounds alike.
 */
function faded(ratio: Real): Real {
  return ratio / roughSqrt(roughSqrt(roughSqrt(roughSqrt(roughSqrt(rough(ratio))))));
}

/** The neighbours' means are in the inbox if `hearing` is 1, and otherwise are those last heard. */
export function restart(
  a: AdmmArrays,
  from: Whole,
  to: Whole,
  inbox: Reals,
  inboxAt: Wholes,
  hearing: Whole,
  rounds: Real,
  penaltyStep: Real,
): void {
  const share = 1 / rounds;
  const firstLink = a.firstLink,
    rho = a.rho,
    z = a.z,
    commissioned = a.commissioned,
    lastPrice = a.lastPrice,
    lastFlow = a.lastFlow;
  const first = firstLink[from],
    last = firstLink[to];
  for (let i = from; i < to; i++) {
    const meanLambda = a.lambdaTotal[i] * share;
    a.lambdaTotal[i] = 0;
    for (let link = firstLink[i], end = firstLink[i + 1]; link < end; link++) {
      const meanMW = a.askedTotal[link] * share;
      const at = inboxAt[link];
      let price = meanLambda;
      let flow = -meanMW;
      if (hearing === 1 && !Number.isNaN(inbox[at])) {
        price = (meanLambda + inbox[at]) / 2;
        flow = (inbox[at + 1] - meanMW) / 2;
      } else if (a.hasHeard[link] === 1) {
        price = (meanLambda + a.heardLambda[link]) / 2;
        flow = (a.heardMW[link] - meanMW) / 2;
      }
      if (a.hasRestarted[link] === 1) rho[link] *= shiftOf(a, link, price, flow, penaltyStep);
      lastPrice[link] = price;
      lastFlow[link] = flow;
      a.askedTotal[link] = 0;
      a.hasHeard[link] = 0;
    }
  }
  for (let link = first; link < last; link++) {
    const up = commissioned[link] !== 0;
    if (up)
      rho[link] = commissioned[link] * clamp(faded(rho[link] / commissioned[link]), 1 / PENALTY_RANGE, PENALTY_RANGE);
    z[link] = up ? rho[link] * lastPrice[link] + lastFlow[link] : 0;
    a.hasRestarted[link] = up ? 1 : 0;
  }
}
