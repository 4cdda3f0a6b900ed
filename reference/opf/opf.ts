import type { Case } from '../../grid/case.js';
import { costAt } from '../../grid/cost.js';
import { sum } from '../../grid/numbers.js';
import { figure, plural } from '../../grid/words.js';
import { dispatchResult } from '../dispatch.js';
import { operationOf } from './operation.js';
import { worstViolation } from './recheck.js';
import { fleetShortfall } from './shortfall.js';
import { solveStudy } from './solve.js';
import { createStudy } from './study.js';
import type { OpfOptions, OpfResult } from './types.js';

/** In per unit. A result that breaks a constraint by more is not called optimal. */
const MOST_VIOLATION = 1e-6;

function explain({ status, settings, iterations, violation, totalCost, dispatchCost }: OpfResult): Partial<OpfResult> {
  const what =
    status === 'time-limit'
      ? `reached its time limit of ${settings.timeLimitSeconds} s`
      : `${status === 'stalled' ? 'stalled' : 'had not converged'} after ${plural(iterations.length, 'iteration')}`;
  const state =
    violation > MOST_VIOLATION ? `breaks a constraint by ${figure(violation, 3)} per unit` : 'meets every constraint';
  const other = settings.method === 'slp' ? 'interior-point' : 'slp';
  const advice = {
    'time-limit': 'Raise --time-limit.',
    'max-iterations': `Raise --max-iterations, or try --method ${other}.`,
    stalled: `${settings.method ? `Try --method ${other} or --model dc, and look` : 'Look'} for impedances or limits that are far out of scale.`,
  }[status as Exclude<OpfResult['status'], 'optimal'>];
  const gap = Math.abs(totalCost - (dispatchCost ?? 0)) / (Math.abs(totalCost) || 1);
  return { reason: `The solver ${what}. Its best answer ${state}.`, advice, gap };
}

/** The cheapest dispatch that the network can carry. In the AC model it is a local optimum. */
export async function opf(grid: Case, options: OpfOptions = {}): Promise<OpfResult> {
  const study = createStudy(grid, options);
  const { problem, network, reactiveUnits, settings, warnings } = study;
  const solved = await solveStudy(study, (iteration) => options.onIteration?.(iteration));
  const operation = operationOf(study, solved);
  const { units, buses, branches } = operation;
  const violation = worstViolation(study, operation);
  const totalCost =
    sum(problem.grid.units.map(({ cost }, i) => costAt(cost, units[i].outputMW))) +
    sum(reactiveUnits.map(({ cost }, i) => costAt(cost, units[i].outputMVAr)));
  const voltages = buses
    .filter((_, bus) => study.slackOf[bus] >= 0)
    .map(({ id, voltage }) => ({ bus: id, voltage }))
    .sort((a, b) => a.voltage - b.voltage);
  const result: OpfResult = {
    version: 1,
    status: solved.status === 'optimal' && !(violation <= MOST_VIOLATION) ? 'stalled' : solved.status,
    totalCost,
    dispatchCost: fleetShortfall(study) ? null : dispatchResult(problem).totalCost,
    generationMW: sum(units.map(({ outputMW }) => outputMW)),
    demandMW: problem.demandMW,
    lossesMW: sum(branches.map(({ lossMW }) => lossMW)),
    shuntMW: sum(network.buses.map(({ shuntMW }, bus) => shuntMW * buses[bus].voltage ** 2)),
    violation,
    lowestVoltage: voltages[0],
    highestVoltage: voltages.at(-1)!,
    ...operation,
    iterations: settings.model === 'dc' ? [{ cost: totalCost, violation }] : solved.iterations,
    warnings,
    settings,
  };
  return result.status === 'optimal' ? result : { ...result, ...explain(result) };
}
