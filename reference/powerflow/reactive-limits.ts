import { InputError } from '../../grid/errors.js';
import type { Circuit } from './circuit.js';
import type { Outcome } from './iterate.js';

/** A bus that has gone back to its set point this often stays at its limit the next time, so that switching ends. */
const MOST_RELEASES = 2;

/**
 * From a solved circuit, holds each PV bus that passes its generators' reactive limits at that limit, frees those whose
 * voltage has crossed back over the set point, and solves again, until no bus changes.
 */
export function enforceReactiveLimits(
  circuit: Circuit,
  solved: Outcome,
  solve: () => Outcome,
  tolerance: number,
): Outcome {
  const { network, role, voltage, setPoint, q, wantedQ } = circuit;
  const { buses, generators, baseMVA } = network;
  const limits = new Map<number, { min: number; max: number; releases: number }>();
  for (const { id, bus, minMVAr, maxMVAr } of generators) {
    if (role[bus] !== 'pv') continue;
    if (minMVAr > maxMVAr) throw new InputError(`QMIN of ${id} is ${minMVAr}; expected at most its QMAX, ${maxMVAr}`);
    const load = buses[bus].loadMVAr / baseMVA;
    const { min, max } = limits.get(bus) ?? { min: -load, max: -load };
    limits.set(bus, { min: min + minMVAr / baseMVA, max: max + maxMVAr / baseMVA, releases: 0 });
  }

  let outcome = solved;
  while (outcome.status === 'converged') {
    let changed = false;
    for (const [bus, limit] of limits) {
      if (role[bus] === 'pv') {
        if (q[bus] >= limit.min - tolerance && q[bus] <= limit.max + tolerance) continue;
        role[bus] = 'pq';
        wantedQ[bus] = q[bus] > limit.max ? limit.max : limit.min;
      } else {
        const overshoot = (voltage[bus] - setPoint[bus]) * (wantedQ[bus] === limit.max ? 1 : -1);
        if (overshoot <= tolerance || limit.min === limit.max || limit.releases++ >= MOST_RELEASES) continue;
        role[bus] = 'pv';
        voltage[bus] = setPoint[bus];
      }
      changed = true;
    }
    if (!changed) break;
    const next = solve();
    outcome = { ...next, iterations: outcome.iterations + next.iterations };
  }
  return outcome;
}
