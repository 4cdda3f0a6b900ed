import type { Circuit } from './circuit.js';
import { hasFreeAngle, hasFreeVoltage } from './roles.js';

/** Moves the voltages of an evaluated circuit once. False if its matrix is singular. */
export type Step = () => boolean;

/** The largest mismatch, in per unit. */
export interface Mismatch {
  bus: number;
  size: number;
  reactive: boolean;
}

export interface Outcome {
  status: 'converged' | 'max-iterations' | 'diverged' | 'singular';
  iterations: number;
  worst: Mismatch;
}

export interface Stopping {
  tolerance: number;
  maxIterations: number;
}

/** A mismatch this many times the best so far will not come back. */
const RUNAWAY = 1e8;

export function worstMismatch({ role, p, q, wantedP, wantedQ, admittance }: Circuit): Mismatch {
  const { start, g, b } = admittance;
  const worst = { bus: 0, size: 0, reactive: false };
  for (let bus = 0; bus < role.length; bus++) {
    if (!hasFreeAngle(role[bus])) continue;
    const active = Math.abs(p[bus] - wantedP[bus]);
    const reactive = hasFreeVoltage(role[bus]) ? Math.abs(q[bus] - wantedQ[bus]) : 0;
    const size = Number.isNaN(active + reactive) ? Infinity : Math.max(active, reactive);
    // Beside a branch of tiny impedance, the last bit of a voltage is worth more than a tight tolerance.
    const rounding = 4 * Number.EPSILON * (Math.abs(g[start[bus]]) + Math.abs(b[start[bus]]));
    if (size <= worst.size || size <= Math.min(rounding, 1e-6)) continue;
    worst.bus = bus;
    worst.size = size;
    worst.reactive = reactive > active;
  }
  return worst;
}

/** Steps until the mismatches are within tolerance. Failing that, leaves the circuit at the best point that it met. */
export function iterate(circuit: Circuit, step: Step, { tolerance, maxIterations }: Stopping): Outcome {
  const { voltage, angle } = circuit;
  const [bestVoltage, bestAngle] = [voltage.slice(), angle.slice()];
  let best: Mismatch | undefined;
  for (let iterations = 0; ; iterations++) {
    circuit.evaluate();
    const worst = worstMismatch(circuit);
    if (worst.size <= tolerance) return { status: 'converged', iterations, worst };
    if (!best || worst.size < best.size) {
      best = worst;
      bestVoltage.set(voltage);
      bestAngle.set(angle);
    }
    let status: Outcome['status'];
    if (worst.size >= RUNAWAY * best.size) status = 'diverged';
    else if (iterations >= maxIterations) status = worst.size > 10 * best.size ? 'diverged' : 'max-iterations';
    else if (step()) continue;
    else status = 'singular';
    voltage.set(bestVoltage);
    angle.set(bestAngle);
    circuit.evaluate();
    return { status, iterations, worst: best };
  }
}
