import type { CheckedExpansion } from '../../grid/expansion.js';
import { sum } from '../../grid/numbers.js';
import { figure } from '../../grid/words.js';
import { solveByBenders } from './benders.js';
import { flowsUnder } from './flows.js';
import { thinOut } from './heuristics.js';
import { minimiseShedding, solveByMilp } from './milp.js';
import { Search } from './search.js';
import { leastShed } from './shedding.js';
import { explainShortfall, whereShed } from './shortfall.js';
import { NO_SHED, everything, sharesOf, systemOf } from './system.js';
import type { ExpandOptions, ExpansionIteration, ExpansionResult, ExpansionSettings } from './types.js';

const SOLVERS = { benders: solveByBenders, milp: solveByMilp };

async function carryOut(search: Search, method: ExpansionSettings['method']): Promise<void> {
  const { system } = search;
  const all = everything(system);
  if (!(await search.serves(all))) {
    // A DC circuit can draw power onto a weak line, so only the transport model is sure to do best with everything built.
    search.shortfall = (await leastShed({ ...system, kirchhoff: false }, sharesOf(system, all))).shed;
  }
  if (search.shortfall > NO_SHED) search.lowerBound = Infinity;
  else await SOLVERS[method](search);
  await thinOut(search, ({ cost }) => cost === 0);
  const unsure = search.best.shed > search.shortfall + NO_SHED;
  if (search.lowerBound === Infinity && unsure) await minimiseShedding(search);
}

/** Plans one case. An infeasible one is a result like any other. */
export async function study(
  expansion: CheckedExpansion,
  settings: ExpansionSettings,
  onIteration?: ExpandOptions['onIteration'],
): Promise<ExpansionResult> {
  const { model, method, timeLimitSeconds = Infinity } = settings;
  const deadline = performance.now() + 1000 * timeLimitSeconds;
  const system = systemOf(expansion, model === 'dc');
  const iterations: ExpansionIteration[] = [];
  const search = new Search(system, deadline, (lower, upper) => {
    const upperBound = upper < Infinity ? upper * system.unit.cost : null;
    iterations.push({ lowerBound: lower * system.unit.cost, upperBound });
    onIteration?.({ ...iterations.at(-1)! }, expansion.name);
  });
  await carryOut(search, method);

  const { best, lowerBound, upperBound, shortfall } = search;
  const { corridors, buses } = await flowsUnder(expansion, system, best.plan);
  const gap = upperBound === Infinity ? null : lowerBound >= upperBound ? 0 : 1 - lowerBound / upperBound;
  const verdict = (): Pick<ExpansionResult, 'status' | 'reason' | 'advice' | 'shortfallMW'> => {
    if (gap === 0) return { status: 'optimal' };
    if (lowerBound === Infinity)
      return { status: 'infeasible', ...explainShortfall(system, shortfall, best.shed, buses) };
    const state =
      gap === null
        ? `before any plan served the whole load; the nearest sheds ${whereShed(buses)}`
        : `with a gap of ${figure(100 * gap, 3)}%: this plan serves the load, but a cheaper one may exist`;
    const other = method === 'milp' ? 'benders' : 'milp';
    return {
      status: 'time-limit',
      reason: `the time limit of ${figure(timeLimitSeconds)} s passed ${state}`,
      advice: `Raise --time-limit, lower maxNew where few circuits are likely, or try --method ${other}.`,
    };
  };
  return {
    version: 1,
    ...verdict(),
    case: expansion.name,
    totalCost: sum(corridors.map(({ cost }) => cost)),
    newCircuits: Object.fromEntries(
      corridors.flatMap(({ id, newCircuits }) => (newCircuits ? [[id, newCircuits]] : [])),
    ),
    shedMW: sum(buses.map(({ shedMW }) => shedMW)),
    ...{ gap, iterations, corridors, buses },
    warnings: [...(expansion.warnings ?? [])],
    settings: { ...expansion.source, ...settings },
  };
}
