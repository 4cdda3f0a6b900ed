import { outputAt } from '../grid/fleet.js';
import { commissionAdmm } from './admm-gains.js';
import { serveOwnLoad, type Host } from './host.js';
import type { Agents, Gains, Rule } from './rule.js';

/**
 * Relaxed ADMM on the price. Agent i keeps one number z per link. With R = sum rho and Z = load + sum z:
 *
 *   on receipt  z += alpha (rho lambda_j + mismatch_j - z)
 *   P           = argmin C(P) + (Z - P)^2 / 2R
 *   lambda      = (Z - P) / R
 *   send        lambda, and mismatch = rho lambda - z
 */
function start(host: Host, { alpha, averagingRounds }: Gains): Agents {
  const { size, fleet, loadMW, firstLink, weight: rho, mail, lambda, outputMW } = host;
  const { inboxAt } = mail;
  const z = new Float64Array(rho.length);
  const zTotal = new Float64Array(averagingRounds > 0 ? rho.length : 0);
  const roundsCounted = new Int32Array(averagingRounds > 0 ? size : 0);
  const isUp = new Uint8Array(rho.length);

  /** With flat costs z spirals slowly round its goal, and its mean over a while is much closer. */
  function average(i: number, round: number): number {
    const count = ++roundsCounted[i];
    const due = round % averagingRounds === 0;
    let Z = loadMW[i];
    for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
      zTotal[link] += z[link];
      if (due) {
        z[link] = zTotal[link] / count;
        zTotal[link] = 0;
      }
      Z += z[link];
    }
    if (due) roundsCounted[i] = 0;
    return Z;
  }

  function send(i: number, outbox: Float64Array): void {
    const price = lambda[i];
    for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
      outbox[2 * link] = price;
      outbox[2 * link + 1] = rho[link] * price - z[link];
    }
  }

  function step(from: number, to: number, round: number): void {
    const { inbox, outbox } = mail;
    for (let i = from; i < to; i++) {
      let R = 0;
      let Z = loadMW[i];
      for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
        const at = inboxAt[link];
        if (!Number.isNaN(inbox[at])) z[link] += alpha * (rho[link] * inbox[at] + inbox[at + 1] - z[link]);
        R += rho[link];
        Z += z[link];
      }
      if (averagingRounds > 0) Z = average(i, round);
      if (R === 0) serveOwnLoad(host, i);
      else {
        outputMW[i] = outputAt(fleet, i, Z / R, 1 / R);
        lambda[i] = (Z - outputMW[i]) / R;
      }
      send(i, outbox);
    }
  }

  /** A link that has just come up, or gone down, starts afresh with nothing crossing it. */
  function refresh(): void {
    for (let i = 0; i < size; i++) {
      for (let link = firstLink[i]; link < firstLink[i + 1]; link++) {
        if (isUp[link] === +(rho[link] > 0)) continue;
        isUp[link] ^= 1;
        z[link] = rho[link] * lambda[i];
        if (averagingRounds > 0) zTotal[link] = z[link] * roundsCounted[i];
      }
    }
  }

  const askedMW = (i: number, link: number) => rho[link] * lambda[i] - z[link];

  refresh();
  for (let i = 0; i < size; i++) send(i, mail.outbox);
  return { step, refresh, askedMW, mismatchMW: (i) => loadMW[i] - outputMW[i] };
}

export const admm: Rule = { name: 'admm', broadcast: false, takesFlatCosts: true, commission: commissionAdmm, start };
