import { marginalCost } from '../grid/fleet.js';
import type { Stage } from '../grid/stage.js';
import { startAdmm } from './admm.js';
import { Scheduler } from './horizon-schedule.js';
import type { Host } from './host.js';
import type { Agents, Gains } from './rule.js';

/** An R so small that following the load outweighs any cost. */
const ALONE = 1e-30;
/** Each epoch averages over this share of `averagingRounds` more than the one before. */
const EPOCH_GROWTH = 0.03;

/** A unit held by a ramp answers a price as flatly as a linear cost does, so the epochs start at once. */
export const gainsAhead = (gains: Gains): Gains => ({ ...gains, plainRounds: 0 });

/**
 * The round to tell the rule, so that its epochs grow longer. Periods tied by ramps can circle their answer slowly, and
 * only a mean over much of the circle lands near it. The extra rounds repeat an epoch's second round, which neither
 * hears means nor sends them.
 */
function stretchedRound(round: number, { plainRounds, averagingRounds, holdRounds }: Gains): number {
  if (round <= plainRounds || averagingRounds < 3) return round;
  const epochRounds = averagingRounds + holdRounds;
  for (let epoch = 0, phase = round - 1 - plainRounds; ; epoch++) {
    const extra = Math.floor(EPOCH_GROWTH * epoch * averagingRounds);
    if (phase < epochRounds + extra)
      return plainRounds + 1 + epoch * epochRounds + Math.max(phase - extra, Math.min(phase, 1));
    phase -= epochRounds + extra;
  }
}

/**
 * The ADMM rule with a price for every period. Each period has its own host, messages and link penalties. An agent
 * listens in all of them, chooses all its outputs at once within its ramps, and then speaks in all of them.
 */
export function startHorizon(hosts: Host[], stages: readonly Stage[], gains: Gains): Pick<Agents, 'step' | 'refresh'> {
  const scheduler = new Scheduler(stages);
  const { Z, R } = scheduler;

  function call(t: number, totalMW: number, penalty: number): void {
    Z[t] = totalMW;
    R[t] = penalty || ALONE;
  }

  function respond(i: number): void {
    const scheduleMW = scheduler.solve(i);
    for (let t = 0; t < hosts.length; t++) {
      const { fleet, outputMW, lambda } = hosts[t];
      outputMW[i] = scheduleMW[t];
      lambda[i] = R[t] === ALONE ? marginalCost(fleet, i, outputMW[i]) : (Z[t] - outputMW[i]) / R[t];
    }
  }

  // Each agent starts as near to its own load as its ramps allow.
  for (let i = 0; i < hosts[0].size; i++) {
    hosts.forEach(({ loadMW }, t) => call(t, loadMW[i], 0));
    respond(i);
  }
  const periods = hosts.map((host) => startAdmm(host, gains));

  function step(from: number, to: number, round: number): void {
    const stretched = stretchedRound(round, gains);
    for (let i = from; i < to; i++) {
      let called = false;
      for (let t = 0; t < periods.length; t++) {
        called = periods[t].listen(i, i + 1, stretched);
        if (called) call(t, periods[t].Z[i], periods[t].R[i]);
      }
      if (called) respond(i);
      for (const period of periods) period.speak(i, i + 1, stretched);
    }
  }

  return { step, refresh: () => periods.forEach((period) => period.refresh()) };
}
