import type { CheckedExpansion } from '../../grid/expansion.js';
import { sum, tabulate } from '../../grid/numbers.js';
import { angleBounds } from './angle-bounds.js';

/** The new circuits in each corridor. */
export type Plan = readonly number[];

/** A number for each corridor, and each count of new circuits that it may get. */
export type ByCount = readonly Float64Array[];

export interface Route {
  from: number;
  to: number;
  reactance: number;
  existing: number;
  maxNew: number;
  cost: number;
  limit: number;
  /** By count of new circuits: the most that one circuit carries. With no circuit at all, the big M over the reactance. */
  reach: Float64Array;
}

/** A case by index, scaled so that the solver's absolute tolerances mean the same for every case. */
export interface System {
  /** Whether flows follow the angles: the DC model. */
  kirchhoff: boolean;
  load: number[];
  capacity: number[];
  routes: Route[];
  /** Every plan's cost is a multiple of this; 0 if the costs are not whole numbers. */
  costStep: number;
  /** What 1 stands for, in the case's own units. */
  unit: { megawatts: number; reactance: number; cost: number };
}

const TOTAL_LOAD = 100;
/** Shedding that counts as none: about 1e-8 of the load. */
export const NO_SHED = 1e-6;
const DEAREST = 2 ** 30;

/** A power of two, so that dividing by it rounds nothing. */
const nearPowerOfTwo = (value: number) => 2 ** Math.max(Math.round(Math.log2(value)), -1000);

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

function unitsOf({ buses, corridors }: CheckedExpansion): System['unit'] {
  const reactances = corridors.map(({ reactance }) => reactance);
  const costs = corridors.flatMap(({ maxNew, costPerCircuit }) => (maxNew * costPerCircuit > 0 ? costPerCircuit : []));
  return {
    megawatts: nearPowerOfTwo(sum(buses.map(({ loadMW }) => loadMW)) / TOTAL_LOAD || 1),
    reactance: nearPowerOfTwo(Math.sqrt(Math.min(...reactances) * Math.max(...reactances)) || 1),
    cost: costs.length > 0 ? nearPowerOfTwo(Math.max(Math.min(...costs) / 16, Math.max(...costs) / DEAREST)) : 1,
  };
}

export function systemOf(expansion: CheckedExpansion, kirchhoff: boolean): System {
  const { buses, corridors } = expansion;
  const unit = unitsOf(expansion);
  const position = new Map(buses.map(({ id }, i) => [String(id), i]));
  const load = buses.map(({ loadMW }) => loadMW / unit.megawatts);
  const total = sum(load);
  const routes = corridors.map(({ from, to, reactance, limitMW, existing, maxNew, costPerCircuit }) => ({
    from: position.get(String(from))!,
    to: position.get(String(to))!,
    reactance: reactance / unit.reactance,
    ...{ existing, maxNew },
    cost: maxNew > 0 ? costPerCircuit / unit.cost : 0,
    limit: limitMW / unit.megawatts,
    // Power need never go round a loop, so no corridor carries more than the whole load.
    reach: tabulate(maxNew + 1, (n) => Math.min(limitMW / unit.megawatts, total / Math.max(existing + n, 1))),
  }));
  if (kirchhoff) {
    const spans = routes.map((route) => ({ ...route, span: route.reactance * route.reach[0] }));
    angleBounds(buses.length, spans).forEach((bound, k) => {
      if (routes[k].existing === 0) routes[k].reach[0] = bound / routes[k].reactance;
    });
  }
  const capacity = buses.map(({ capacityMW }) => Math.min(capacityMW / unit.megawatts, total));
  const costs = routes.map(({ cost }) => cost * unit.cost);
  const costStep = costs.every(Number.isSafeInteger) ? costs.reduce(commonDivisor, 0) / unit.cost : 0;
  return { kirchhoff, load, capacity, routes, costStep, unit };
}

export const costOf = ({ routes }: System, plan: Plan): number => sum(routes.map(({ cost }, k) => cost * plan[k]));

export const everything = ({ routes }: System): Plan => routes.map(({ maxNew }) => maxNew);

/** A plan as shares: 1 for the count that each corridor gets, and 0 for the others. */
export const sharesOf = ({ routes }: System, plan: Plan): ByCount =>
  routes.map(({ maxNew }, k) => tabulate(maxNew + 1, (n) => Number(n === plan[k])));
