import type { Network } from '../../grid/network.js';
import type { Circuit } from './circuit.js';
import type { Step } from './iterate.js';
import { hasFreeAngle, hasFreeVoltage, numberUnknowns } from './roles.js';
import { factorSusceptance, seriesOnly } from './susceptance.js';

/** A branch with no reactance would drop out of both matrices, so its resistance stands in. */
const simplified = (network: Network, keepResistance: boolean): Network => ({
  ...network,
  branches: network.branches.map((branch) => ({
    ...branch,
    resistance: keepResistance ? branch.resistance : 0,
    reactance: branch.reactance || branch.resistance,
    shiftDegrees: 0,
  })),
});

/** B' d angle = dP / V, then B'' dV = dQ / V. XB leaves the resistances out of B', and BX out of B''. */
export function fastDecoupledStep(circuit: Circuit, variant: 'xb' | 'bx'): Step {
  const { network, role, voltage, angle, p, q, wantedP, wantedQ } = circuit;
  const correctAngles = factorSusceptance(
    seriesOnly(simplified(network, variant === 'bx')),
    numberUnknowns(role, hasFreeAngle),
  );
  const correctVoltages = factorSusceptance(
    simplified(network, variant === 'xb'),
    numberUnknowns(role, hasFreeVoltage),
  );
  return () => {
    if (!correctAngles || !correctVoltages) return false;
    correctAngles((bus) => (wantedP[bus] - p[bus]) / voltage[bus], angle);
    circuit.evaluate();
    correctVoltages((bus) => (wantedQ[bus] - q[bus]) / voltage[bus], voltage);
    return true;
  };
}
