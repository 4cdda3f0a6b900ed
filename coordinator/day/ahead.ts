import type { Day } from '../../grid/horizon.js';
import { plural } from '../../grid/words.js';
import { Staging } from '../../reference/staging.js';
import { Breather } from '../breather.js';
import { diagnosePartition, type Diagnosis } from '../diagnosis.js';
import { LookAhead } from '../look-ahead.js';
import type { Plan } from '../plan.js';
import { World } from '../world.js';
import type { AgentDay } from './types.js';

export { referenceAhead } from '../../reference/staging.js';

/** The agents agree on a price for every period at once. */
export async function agentsAhead(plan: Plan, day: Day, onProgress?: (share: number) => void): Promise<AgentDay> {
  const { tolerance, maxRounds } = plan.choices;
  const world = new World(plan);
  const parts = world.markets.map(({ units }) => ({ name: '', units }));
  const staging = new Staging(day);
  let unmetMW = await staging.shed(parts);
  const agents = new LookAhead(plan, staging.stages);
  const breather = new Breather();
  let settled = false;
  for (let goal = staging.lossesVary ? 1e-2 : tolerance; !settled && agents.round < maxRounds;) {
    agents.step();
    const error = agents.error();
    if (error <= goal && !staging.lossesVary) settled = true;
    else if (error <= goal) {
      const moved = staging.meter(agents.readings);
      unmetMW = await staging.shed(parts);
      agents.refresh();
      settled = Math.max(moved, agents.error()) <= tolerance;
      goal = Math.max(moved / 20, tolerance / 10);
    }
    if (!breather.due) continue;
    onProgress?.(Math.log(error) / Math.log(tolerance));
    await breather.pause();
  }

  const unsettled: Diagnosis = {
    status: 'max-rounds',
    reason: `After ${plural(agents.round, 'round')} the worst period's error is still ${agents.error().toExponential(1)}.`,
    advice: 'Raise --max-rounds, or choose a better-connected --topology.',
  };
  const split = world.partIds();
  const diagnosis = split ? diagnosePartition(split, settled) : settled ? { status: 'converged' as const } : unsettled;
  const periods = agents.readings.map((each, k) => ({
    ...staging.operation(k, each, unmetMW[k]),
    rounds: agents.round,
    diagnosis,
  }));
  return { periods, rounds: agents.round, messages: agents.messages, gains: agents.gains };
}
