import fc from 'fast-check';
import { randomBelow, seededRandom } from '../../grid/random.js';

export const bus = (id, type, more) => ({
  id,
  type,
  loadMW: 0,
  loadMVAr: 0,
  shuntMW: 0,
  shuntMVAr: 0,
  area: 1,
  voltage: 1,
  angleDegrees: 0,
  ...more,
});
export const branch = (from, to, more) => ({
  from,
  to,
  resistance: 0,
  reactance: 0.1,
  charging: 0,
  tap: 1,
  shiftDegrees: 0,
  limitMVA: Infinity,
  ...more,
});
export const generator = (at, more) => ({
  bus: at,
  outputMW: 0,
  outputMVAr: 0,
  minMVAr: -Infinity,
  maxMVAr: Infinity,
  voltage: 1,
  ...more,
});

export const network = (buses, branches, generators) => ({
  name: 'test',
  baseMVA: 100,
  buses,
  branches: branches.map((given, k) => ({ id: k + 1, ...given })),
  generators: generators.map((given, k) => ({ id: `G${k + 1}`, ...given })),
  warnings: [],
});

/** A slack bus feeding one load over one branch. */
export const feeder = (load, line) =>
  network([bus(1, 'reference'), bus(7, 'load', load)], [branch(0, 1, line)], [generator(0)]);

/** Lightly loaded meshes with taps, phase shifters, shunts, parallel branches and shared generator buses. */
export const networks = fc.tuple(fc.integer({ min: 3, max: 14 }), fc.nat()).map(([size, seed]) => {
  const random = seededRandom(seed, 'graph');
  const between = (low, high) => low + (high - low) * random();
  const buses = Array.from({ length: size }, (_, i) =>
    bus(10 * i + 3, i === 0 ? 'reference' : i % 3 ? 'generator' : 'load', {
      loadMW: between(0, 20),
      loadMVAr: between(-2, 8),
      shuntMW: between(0, 2),
      shuntMVAr: between(-3, 3),
    }),
  );
  const branches = Array.from({ length: 2 * size - 2 }, (_, k) => {
    const to = 1 + (k >> 1);
    const [resistance, reactance, charging] = [between(0, 0.02), between(0.06, 0.15), between(0, 0.03)];
    return branch(randomBelow(random, to), to, {
      resistance,
      reactance,
      charging,
      tap: between(0.98, 1.02),
      shiftDegrees: between(-2, 2),
    });
  });
  const generators = Array.from({ length: 5 }, (_, k) =>
    generator(k && randomBelow(random, size), {
      outputMW: between(0, 30),
      minMVAr: between(-15, 0),
      maxMVAr: between(0, 15),
      voltage: 1.02,
    }),
  );
  return network(buses, branches, generators);
});
