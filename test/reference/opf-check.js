// Rechecks an optimal power flow from its voltages and outputs alone. It shares no code with the product.
import { expect } from 'vitest';

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const conjugate = ([a, b]) => [a, -b];
const over = (z, [c, d]) => times(z, [c / (c * c + d * d), -d / (c * c + d * d)]);
const plus = ([a, b], [c, d]) => [a + c, b + d];
const radians = (degrees) => (degrees * Math.PI) / 180;
const polar = (size, degrees) => [size * Math.cos(radians(degrees)), size * Math.sin(radians(degrees))];

/** The power into each end of a pi section, whose transformer passes power unchanged. */
function acFlows({ resistance, reactance, charging, tap, shiftDegrees }, from, to) {
  const ends = [
    over(polar(from.voltage, from.angleDegrees), polar(tap, shiftDegrees)),
    polar(to.voltage, to.angleDegrees),
  ];
  return ends.map((here, k) => {
    const series = over(plus(here, times([-1, 0], ends[1 - k])), [resistance, reactance]);
    return times(here, conjugate(plus(series, times([0, charging / 2], here))));
  });
}

function dcFlows({ reactance, tap, shiftDegrees }, from, to) {
  const flow = radians(from.angleDegrees - to.angleDegrees - shiftDegrees) / (reactance * tap);
  return [
    [flow, 0],
    [-flow, 0],
  ];
}

export function expectFeasible({ units, network }, result) {
  const { buses, branches, generators, baseMVA } = network;
  const ac = result.settings.model === 'ac';
  const broken = [];
  const hold = (what, min, value, max) =>
    (min - 1e-6 <= value && value <= max + 1e-6) || broken.push(`${what}: ${value}`);
  const spare = buses.map(({ loadMW, loadMVAr, shuntMW, shuntMVAr }, i) => {
    const squared = result.buses[i].voltage ** 2;
    return [(-loadMW - shuntMW * squared) / baseMVA, (shuntMVAr * squared - loadMVAr) / baseMVA];
  });
  generators.forEach(({ id, bus, minMVAr, maxMVAr }, i) => {
    const [p, q] = [result.units[i].outputMW / baseMVA, result.units[i].outputMVAr / baseMVA];
    spare[bus] = plus(spare[bus], [p, q]);
    hold(`P of ${id}`, units[i].minMW / baseMVA, p, units[i].maxMW / baseMVA);
    if (ac) hold(`Q of ${id}`, minMVAr / baseMVA, q, maxMVAr / baseMVA);
  });
  for (const branch of branches) {
    const [from, to] = [result.buses[branch.from], result.buses[branch.to]];
    (ac ? acFlows : dcFlows)(branch, from, to).forEach(([p, q], k) => {
      const bus = k ? branch.to : branch.from;
      spare[bus] = plus(spare[bus], [-p, -q]);
      hold(`flow of ${branch.id}`, 0, Math.hypot(p, q), branch.limitMVA / baseMVA);
    });
    hold(
      `angle of ${branch.id}`,
      radians(branch.minAngleDegrees),
      radians(from.angleDegrees - to.angleDegrees),
      radians(branch.maxAngleDegrees),
    );
  }
  buses.forEach(({ id, minVoltage, maxVoltage }, i) => {
    hold(`P at ${id}`, 0, spare[i][0], 0);
    if (ac) hold(`Q at ${id}`, 0, spare[i][1], 0);
    if (ac) hold(`voltage at ${id}`, minVoltage, result.buses[i].voltage, maxVoltage);
  });
  expect(broken).toEqual([]);
}
