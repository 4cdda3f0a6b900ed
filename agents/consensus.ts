import { outputAt } from '../grid/fleet.js';
import { commissionConsensus } from './consensus-gains.js';
import { holdWithinLimits, type Host } from './host.js';
import { ConsensusArrays, LINEAR, SIGMOID, SINE } from './kernels/consensus.js';
import type { Agents, Gains, Rule } from './rule.js';
import { BATCH } from './workspace.js';

/**
 * Consensus on the price, steered by y, the agent's share of the power mismatch:
 *
 *   lambda' = lambda + s_l sum w f((lambda_j - lambda) / s_l) + epsilon y
 *   P'      = the cheapest output at lambda'
 *   y'      = y + s_y sum w f((y_j - y) / s_y) - (P' - P)
 *
 * A lost message would leak mismatch. So on unreliable links an agent sends T, the running total of s_y f(y / s_y),
 * and takes y = load - P + sum w (T_j - T) from the latest totals it has. For f(x) = x that is the same equation.
 */
function start(f: number, host: Host, { epsilon, lambdaScale, mismatchScaleMW, runningTotals }: Gains): Agents {
  const { size, fleet, loadMW, firstLink, weight, mail, lambda, outputMW, space } = host;
  const { minMW, maxMW, c1, c2, curves } = fleet;
  const { kernels, at } = space;
  const useTotals = runningTotals === 1;
  const zeros = (length: number) => space.create(Float64Array, length);
  const y = zeros(size);
  const a = space.bind(ConsensusArrays, {
    ...{ firstLink, loadMW, minMW, maxMW, c1, c2, lambda, outputMW, inboxAt: mail.inboxAt, weight },
    ...{ y, countedMW: zeros(size), total: zeros(size), heardTotal: zeros(useTotals ? weight.length : 0) },
  });

  function send(from: number, to: number): void {
    kernels.announce(a, from, to, at(mail.outbox));
    if (useTotals) kernels.announceTotals(a, from, to, at(mail.outbox), f, mismatchScaleMW);
  }

  function step(first: number, last: number): void {
    const inbox = at(mail.inbox);
    for (let from = first; from < last; from += BATCH) {
      const to = Math.min(from + BATCH, last);
      if (useTotals) kernels.mixTotals(a, from, to, inbox, f, epsilon, lambdaScale);
      else if (f === LINEAR) kernels.mixLinearly(a, from, to, inbox, epsilon);
      else kernels.mix(a, from, to, inbox, f, epsilon, lambdaScale, mismatchScaleMW);
      kernels.produce(a, from, to);
      for (let i = from; i < to && i < curves.length; i++) if (curves[i]) outputMW[i] = outputAt(fleet, i, lambda[i]);
      send(from, to);
    }
  }

  send(0, size);
  return {
    step,
    refresh: () => holdWithinLimits(host),
    mismatchMW: (i) => y[i],
    askedMW: (i, link) => weight[link] * y[i],
  };
}

/** A consensus rule with the odd coupling function `f`, whose slope at zero is `slope`. */
const consensusRule = (name: string, f: number, slope: number): Rule => ({
  name,
  broadcast: true,
  takesFlatCosts: false,
  commission: (survey) => commissionConsensus(survey, slope),
  start: (host, gains) => start(f, host, gains),
});

export const linear = consensusRule('linear', LINEAR, 1);

export const kuramoto = consensusRule('kuramoto', SINE, 1);

export const nonlinear = consensusRule('nonlinear', SIGMOID, 0.5);
