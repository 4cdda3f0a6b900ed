import { outputAt } from '../grid/fleet.js';
import { commissionConsensus } from './consensus-gains.js';
import { holdWithinLimits, type Host } from './host.js';
import type { Agents, Gains, Rule } from './rule.js';

type Coupling = (difference: number) => number;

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
function start(f: Coupling, host: Host, { epsilon, lambdaScale, mismatchScaleMW, runningTotals }: Gains): Agents {
  const { size, fleet, loadMW, firstLink, weight, mail, lambda, outputMW } = host;
  const { inboxAt } = mail;
  const useTotals = runningTotals === 1;
  const [perLambda, perMW] = [1 / lambdaScale, 1 / mismatchScaleMW];
  const y = loadMW.map((load, i) => load - outputMW[i]);
  const knownNeedMW = y.slice();
  const total = new Float64Array(useTotals ? size : 0);
  const heardTotal = new Float64Array(useTotals ? weight.length : 0);

  function send(i: number, outbox: Float64Array): void {
    outbox[2 * i] = lambda[i];
    outbox[2 * i + 1] = useTotals ? (total[i] += mismatchScaleMW * f(y[i] * perMW)) : y[i];
  }

  function step(from: number, to: number): void {
    const { inbox, outbox } = mail;
    for (let i = from; i < to; i++) {
      const price = lambda[i];
      const share = y[i];
      let pull = 0;
      let inflow = 0;
      for (let link = firstLink[i], last = firstLink[i + 1]; link < last; link++) {
        const at = inboxAt[link];
        if (!Number.isNaN(inbox[at])) {
          pull += weight[link] * f((inbox[at] - price) * perLambda);
          if (useTotals) heardTotal[link] = inbox[at + 1];
          else inflow += weight[link] * f((inbox[at + 1] - share) * perMW);
        }
        if (useTotals) inflow += weight[link] * (heardTotal[link] - total[i]);
      }
      lambda[i] = price + lambdaScale * pull + epsilon * share;
      outputMW[i] = outputAt(fleet, i, lambda[i]);
      const needMW = loadMW[i] - outputMW[i];
      y[i] = useTotals ? needMW + inflow : share + mismatchScaleMW * inflow + (needMW - knownNeedMW[i]);
      knownNeedMW[i] = needMW;
      send(i, outbox);
    }
  }

  for (let i = 0; i < size; i++) send(i, mail.outbox);
  return {
    step,
    refresh: () => holdWithinLimits(host),
    mismatchMW: (i) => y[i],
    askedMW: (i, link) => weight[link] * y[i],
  };
}

/** A consensus rule with the odd coupling function `f`, whose slope at zero is `slope`. */
const consensusRule = (name: string, f: Coupling, slope: number): Rule => ({
  name,
  broadcast: true,
  takesFlatCosts: false,
  commission: (survey) => commissionConsensus(survey, slope),
  start: (host, gains) => start(f, host, gains),
});

export const linear = consensusRule('linear', (x) => x, 1);

export const kuramoto = consensusRule('kuramoto', Math.sin, 1);

/** (e^x - 1) / (e^x + 1), in a form that cannot overflow. */
export const nonlinear = consensusRule('nonlinear', (x) => Math.tanh(x / 2), 0.5);
