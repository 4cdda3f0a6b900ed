import { findComponents } from '../../grid/components.js';
import type { CheckedExpansion } from '../../grid/expansion.js';
import { Model } from '../solver/model.js';
import { solve } from '../solver/solve.js';
import { addOperation } from './operation.js';
import { leastShed } from './shedding.js';
import { NO_SHED, sharesOf, type Plan, type System } from './system.js';
import type { ExpansionResult } from './types.js';

/** Of the dispatches that shed least under a plan, one that keeps the highest loading lowest. */
async function easiestDispatch(system: System, plan: Plan) {
  const first = await leastShed(system, sharesOf(system, plan));
  const model = new Model();
  const operation = addOperation(model, system, (k, n) => Number(n === plan[k]));
  for (const variable of operation.shed) {
    Object.assign(model.variables[variable], { max: Math.max(first.values[variable], 0), cost: 0 });
  }
  const highest = model.variable({ cost: 1 });
  system.routes.forEach(({ existing, limit }, k) => {
    if (existing + plan[k] === 0) return;
    const flow = operation.flow[k][plan[k]]!;
    for (const sign of [1, -1])
      model.atLeast(
        [
          [Math.min(limit, 1e6), highest],
          [sign, flow],
        ],
        0,
      );
  });
  const { status, values } = await solve(model);
  return { ...first, values: status === 'optimal' ? values : first.values };
}

/** How the network runs under a plan, in the case's own ids and units. */
export async function flowsUnder(
  { buses, corridors, baseMVA }: CheckedExpansion,
  system: System,
  plan: Plan,
): Promise<Pick<ExpansionResult, 'buses' | 'corridors'>> {
  const { operation, values, shed } = await easiestDispatch(system, plan);
  const { routes, unit, kirchhoff } = system;
  const megawatts = (variable: number) => (Math.abs(values[variable]) < 1e-11 ? 0 : values[variable] * unit.megawatts);
  const { label } = findComponents(buses.length, (join) =>
    routes.forEach(({ from, to, existing }, k) => existing + plan[k] > 0 && join(from, to)),
  );
  const angleAt = (i: number) => values[operation.angle[i]] - values[operation.angle[label.indexOf(label[i])]];
  const degrees = (180 / Math.PI) * ((unit.reactance * unit.megawatts) / baseMVA);
  return {
    corridors: corridors.map(({ id, from, to, existing, limitMW, costPerCircuit }, k) => {
      const circuits = existing + plan[k];
      const each = circuits > 0 ? megawatts(operation.flow[k][plan[k]]!) : 0;
      return {
        ...{ id, from, to, existing, newCircuits: plan[k], cost: plan[k] * costPerCircuit },
        ...{ flowMW: circuits * each, limitMW: circuits * limitMW, loading: Math.abs(each) / limitMW },
      };
    }),
    buses: buses.map((bus, i) => ({
      ...bus,
      generationMW: megawatts(operation.generation[i]),
      shedMW: shed > NO_SHED ? megawatts(operation.shed[i]) : 0,
      ...(kirchhoff && { angleDegrees: degrees * angleAt(i) + 0 }),
    })),
  };
}
