import type { Model, Term } from '../solver/model.js';
import type { System } from './system.js';

/** The variables and rows of one way to run the network. */
export interface Operation {
  generation: number[];
  shed: number[];
  angle: number[];
  /** By corridor and count of new circuits: the flow on one circuit. Absent for a count that is ruled out. */
  flow: (number | undefined)[][];
  balance: number[];
  /** By corridor. Absent in the transport model. */
  voltageLaw: (number | undefined)[];
}

/**
 * Adds the network in disjunctive form, with shed load at a cost of 1. A corridor has a flow for each count of new
 * circuits, within `share` of its reach, so a plan enters through bounds alone and any plan's duals hold for all.
 */
export function addOperation(model: Model, system: System, share: (k: number, n: number) => number): Operation {
  const { load, capacity, routes, kirchhoff } = system;
  const generation = capacity.map((max) => model.variable({ max }));
  const shed = load.map((max) => model.variable({ max, cost: 1 }));
  const angle = kirchhoff ? load.map(() => model.variable({ min: -Infinity })) : [];
  const arriving = load.map((_, i): Term[] => [
    [1, generation[i]],
    [1, shed[i]],
  ]);
  const flow = routes.map(({ from, to, existing, reach }, k) =>
    Array.from(reach, (most, n) => {
      if (share(k, n) <= 0 || (existing + n === 0 && (!kirchhoff || reach.length === 1))) return undefined;
      const variable = model.variable({ min: -most * share(k, n), max: most * share(k, n) });
      arriving[from].push([-(existing + n), variable]);
      arriving[to].push([existing + n, variable]);
      return variable;
    }),
  );
  const balance = arriving.map((terms, i) => model.equal(terms, load[i]));
  const voltageLaw = routes.map(({ from, to, reactance, existing, maxNew }, k) => {
    if (!kirchhoff || existing + maxNew === 0) return undefined;
    const drop = flow[k].flatMap((variable): Term[] => (variable === undefined ? [] : [[reactance, variable]]));
    return model.equal([...drop, [-1, angle[from]], [1, angle[to]]], 0);
  });
  return { generation, shed, angle, flow, balance, voltageLaw };
}
