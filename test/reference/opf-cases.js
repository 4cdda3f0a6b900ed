import fc from 'fast-check';
import { flat } from '../arbitraries.js';
import { branch, bus, generator, network, networks } from './networks.js';

export function caseOf(given, units) {
  const buses = given.buses.map((each) => ({ minVoltage: 0.9, maxVoltage: 1.1, ...each }));
  const branches = given.branches.map((each) => ({ minAngleDegrees: -Infinity, maxAngleDegrees: Infinity, ...each }));
  return {
    name: 'test',
    network: { ...given, buses, branches },
    units: units.map((unit, i) => ({ id: `G${i + 1}`, minMW: 0, maxMW: 200, ...unit })),
  };
}

/** Power at 10 on one side of a line; 100 MW of load, and power at 30, on the other. Both voltages are held at 1. */
export function twoBuses(line, { units = [flat(10), flat(30)], far } = {}) {
  const held = { minVoltage: 1, maxVoltage: 1 };
  const buses = [bus(1, 'reference', held), bus(2, 'generator', { ...held, loadMW: 100, area: 2 })];
  return caseOf(network(buses, [branch(0, 1, line)], [generator(0), generator(1, far)]), units);
}

/** Meshes with a unit able to serve every bus, so that any ratings can be met. */
export const meshes = (costs) =>
  fc
    .tuple(networks, fc.array(costs, { minLength: 14, maxLength: 14 }), fc.integer({ min: 25, max: 60 }))
    .map(([given, curves, limitMVA]) => {
      const generators = given.buses.map((_, i) => generator(i, { id: `G${i + 1}`, minMVAr: -60, maxMVAr: 60 }));
      const branches = given.branches.map((each, k) => ({
        ...each,
        limitMVA: k % 2 ? limitMVA : Infinity,
        shiftDegrees: each.shiftDegrees / 4,
      }));
      const buses = given.buses.map((each) => ({ ...each, loadMW: 4 * each.loadMW }));
      return caseOf(
        { ...given, buses, branches, generators },
        generators.map((_, i) => ({ cost: curves[i], maxMW: 100 })),
      );
    });
