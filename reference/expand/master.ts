import { ConvergenceError } from '../../grid/errors.js';
import { sum, tabulate } from '../../grid/numbers.js';
import { Model, type Term } from '../solver/model.js';
import { solve } from '../solver/solve.js';
import { withinBox, type Box, type Cut } from './cuts.js';
import type { ByCount, System } from './system.js';

export interface Proposal {
  /** How much of each count each corridor gets. A corridor's shares add up to 1. */
  shares: ByCount;
  /** No plan in the box that meets the cuts costs less. */
  bound: number;
  /** What choosing a count would add to the bound, at least. */
  penalty: ByCount;
  /** The cuts that the bound rests on. */
  binding: Cut[];
}

/** What the dearest choice in a box costs in its linear program. */
const DEAREST = 1000;

/** The cheapest investment in a box that meets the cuts, with fractions of circuits allowed. */
export async function propose({ routes }: System, box: Box, given: readonly Cut[]): Promise<Proposal> {
  const { low, high } = box;
  const widths = routes.map(({ cost }, k) => cost * (high[k] - low[k]));
  const unit = (Math.max(0, ...widths) || Math.max(1, ...routes.map(({ cost }) => cost))) / DEAREST;
  const cuts = given.flatMap((cut) => {
    const weight = withinBox(cut, box);
    return weight ? { cut, weight } : [];
  });

  const model = new Model();
  const choices: { k: number; n: number }[] = [];
  routes.forEach(({ cost }, k) => {
    const terms: Term[] = [];
    for (let n = low[k] + 1; n <= high[k]; n++) {
      choices.push({ k, n });
      terms.push([1, model.variable({ max: 1, cost: (cost * (n - low[k])) / unit })]);
    }
    if (terms.length > 1) model.atMost(terms, 1);
  });
  // Missing the cuts is allowed at a high price, so that a box with no plan in it gets a bound as any other does.
  const miss = model.variable({ cost: 1000 * (DEAREST + sum(widths) / unit) });
  const rows = cuts.map(({ weight }) => {
    const gains = choices.map(({ k, n }, j): Term => [weight(k, n) - weight(k, low[k]), j]);
    const terms = gains.filter(([gain]) => Math.abs(gain) > 1e-9);
    return model.atLeast([...terms, [1, miss]], 1 - sum(low.map((n, k) => weight(k, n))));
  });
  const { status, values, duals } = await solve(model);
  if (status !== 'optimal') throw new ConvergenceError('the solver failed; the numbers may differ too widely in size');

  const shares = routes.map(({ maxNew }, k) => tabulate(maxNew + 1, (n) => Number(n === low[k])));
  choices.forEach(({ k, n }, j) => {
    if (values[j] <= 1e-9) return;
    shares[k][n] = values[j];
    shares[k][low[k]] -= values[j];
  });

  // The bound is the Lagrangian at the duals, which holds however inexact they are.
  const binding = cuts.map((each, c) => ({ ...each, dual: unit * duals[rows[c]] })).filter(({ dual }) => dual > 0);
  const net = routes.map(({ maxNew, cost }, k) =>
    tabulate(maxNew + 1, (n) =>
      n < low[k] || n > high[k]
        ? Infinity
        : binding.reduce((left, { dual, weight }) => left - dual * weight(k, n), cost * n),
    ),
  );
  const least = net.map((counts) => Math.min(...counts));
  const worth = sum(binding.map(({ dual }) => dual));
  return {
    shares,
    bound: worth * (1 - 1e-13) + sum(least),
    penalty: net.map((counts, k) => counts.map((each) => each - least[k])),
    binding: binding.map(({ cut }) => cut),
  };
}
