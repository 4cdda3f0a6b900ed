import { problemAfter, type Day } from '../../grid/horizon.js';
import { solveDispatch } from '../../reference/solve.js';
import type { Operation } from '../../reference/summary.js';
import { Breather } from '../breather.js';
import type { Plan } from '../plan.js';
import { Referee } from '../referee.js';
import { Simulation } from '../simulation.js';
import type { AgentDay, AgentPeriod, DayOptions } from './types.js';

/** A period's problem, for units that come from the outputs of the periods `done`. */
const nextProblem = (day: Day, done: Operation[]) =>
  problemAfter(day, done.length, done.at(-1)?.outputMW ?? day.initialMW);

export function referenceByPeriod(day: Day): Operation[] {
  const periods: Operation[] = [];
  while (periods.length < day.demandMW.length) periods.push(solveDispatch(nextProblem(day, periods), { shed: true }));
  return periods;
}

/** The agents settle each period in turn, keeping their state from one to the next. */
export async function agentsByPeriod(plan: Plan, day: Day, { onProgress, watch }: DayOptions): Promise<AgentDay> {
  const periods: AgentPeriod[] = [];
  const simulation = new Simulation(new Referee({ ...plan, problem: nextProblem(day, []) }, { shed: true }));
  const breather = new Breather();
  watch?.(simulation);
  for (let period = 0; period < day.demandMW.length; period++) {
    const firstRound = simulation.round;
    if (period > 0) simulation.disturb((world) => world.moveTo(nextProblem(day, periods)));
    do {
      simulation.step();
      watch?.(simulation);
      if (!breather.due) continue;
      onProgress?.(period / day.demandMW.length);
      await breather.pause();
    } while (!simulation.finished);
    const { lambda, outputMW } = simulation.snapshot();
    const operation = simulation.referee.world.operation({ lambda, outputMW });
    periods.push({ ...operation, rounds: simulation.round - firstRound, diagnosis: simulation.diagnosis(firstRound) });
  }
  return { periods, rounds: simulation.round, messages: simulation.messages, gains: plan.gains };
}
