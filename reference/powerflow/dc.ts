import type { Branch } from '../../grid/network.js';
import { dcSusceptance, RADIANS } from './branch-model.js';
import type { Circuit } from './circuit.js';
import { worstMismatch, type Outcome } from './iterate.js';
import { hasFreeAngle, numberUnknowns } from './roles.js';
import { factorSusceptance, seriesOnly } from './susceptance.js';

/** The power into a branch's from end, in per unit. */
export const dcFlow = (branch: Branch, angle: Float64Array): number =>
  dcSusceptance(branch) * (angle[branch.from] - angle[branch.to] - branch.shiftDegrees * RADIANS);

/** The injections of the DC model, where a shunt is a load. */
function evaluateDc({ network, angle, p }: Circuit): void {
  network.buses.forEach(({ shuntMW }, bus) => (p[bus] = shuntMW / network.baseMVA));
  for (const branch of network.branches) {
    const flow = dcFlow(branch, angle);
    p[branch.from] += flow;
    p[branch.to] -= flow;
  }
}

/** Sets the angles to those of the DC model. False if its matrix is singular. */
export function solveDcAngles(circuit: Circuit): boolean {
  const { network, role, angle, p, wantedP } = circuit;
  const branches = network.branches.map((branch) => ({
    ...branch,
    resistance: 0,
    reactance: 1 / dcSusceptance(branch),
  }));
  const correct = factorSusceptance(seriesOnly({ ...network, branches }), numberUnknowns(role, hasFreeAngle));
  evaluateDc(circuit);
  correct?.((bus) => wantedP[bus] - p[bus], angle);
  return correct !== undefined;
}

/** The DC power flow: every voltage is 1 per unit, and there are no losses and no reactive power. */
export function solveDc(circuit: Circuit): Outcome {
  circuit.start('flat');
  const solved = solveDcAngles(circuit);
  evaluateDc(circuit);
  circuit.role.forEach((role, bus) => (circuit.voltage[bus] = role === 'dead' ? 0 : 1));
  circuit.q.set(circuit.wantedQ);
  return { status: solved ? 'converged' : 'singular', iterations: solved ? 1 : 0, worst: worstMismatch(circuit) };
}
