import { ConvergenceError } from '../../grid/errors.js';
import { sum } from '../../grid/numbers.js';
import { Model } from '../solver/model.js';
import { solve } from '../solver/solve.js';
import { cutOf, type Cut } from './cuts.js';
import { addOperation, type Operation } from './operation.js';
import { NO_SHED, type ByCount, type System } from './system.js';

export interface Shedding {
  shed: number;
  /** Present if load is shed. */
  cut?: Cut;
  operation: Operation;
  values: Float64Array;
}

/** By weak duality, every plan sheds at least `need` less the `relief` of its corridors. */
function cutFromDuals({ load, capacity, routes }: System, { balance, voltageLaw }: Operation, duals: Float64Array) {
  const price = balance.map((row) => duals[row]);
  const need = sum(price.map((each, i) => load[i] * Math.min(each, 1) - capacity[i] * Math.max(each, 0)));
  const relief = routes.map(({ from, to, reactance, existing, maxNew, reach }, k) => {
    if (existing + maxNew === 0) return Float64Array.of(0);
    const tension = voltageLaw[k] === undefined ? 0 : reactance * duals[voltageLaw[k]];
    return reach.map((most, n) => most * Math.abs((existing + n) * (price[to] - price[from]) + tension));
  });
  return cutOf(relief, need - NO_SHED);
}

/** The subproblem: the least load that must be shed under a plan, whole or fractional. */
export async function leastShed(system: System, shares: ByCount): Promise<Shedding> {
  const model = new Model();
  const operation = addOperation(model, system, (k, n) => shares[k][n]);
  const { status, cost: shed, values, duals } = await solve(model);
  // Shedding everything is always possible.
  if (status !== 'optimal') throw new ConvergenceError('the solver failed; the numbers may differ too widely in size');
  return { shed, cut: shed > NO_SHED ? cutFromDuals(system, operation, duals) : undefined, operation, values };
}
