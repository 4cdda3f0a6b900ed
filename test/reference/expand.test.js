import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InfeasibleError, InputError } from '../../grid/errors.js';
import { checkExpansion } from '../../grid/expansion.js';
import { weightOf } from '../../reference/expand/cuts.js';
import { compareExpansions, expand } from '../../reference/expand/expand.js';
import { leastShed } from '../../reference/expand/shedding.js';
import { sharesOf, systemOf } from '../../reference/expand/system.js';
import { answers, expectClose } from '../support.js';
import { corridor, enumerate, example, networks, recheck } from './expand-support.js';

const METHODS = ['benders', 'milp'];
const models = fc.constantFrom('dc', 'dc', 'transport');
const outcome = async (grid, options) => (await compareExpansions([grid], options)).scenarios[0];
const changed = (grid, change) => ({
  ...grid,
  corridors: grid.corridors.map((each) => ({ ...each, ...change(each) })),
});
const source = { id: 1, loadMW: 0, capacityMW: 500 };
const town = (id, loadMW) => ({ id, loadMW, capacityMW: 0 });

function expectClosing({ iterations, totalCost, gap }) {
  iterations.forEach(({ lowerBound, upperBound }, k) => {
    expect(lowerBound).toBeGreaterThanOrEqual(iterations[k - 1]?.lowerBound ?? 0);
    expect(upperBound ?? Infinity).toBeLessThanOrEqual(iterations[k - 1]?.upperBound ?? Infinity);
  });
  expect([iterations.at(-1), gap]).toEqual([{ lowerBound: totalCost, upperBound: totalCost }, 0]);
}

const known = Object.entries(answers.expand).flatMap(([name, byModel]) =>
  Object.entries(byModel).flatMap(([model, answer]) => METHODS.map((method) => [name, model, method, answer])),
);

test.each(known)('%s in the %s model by %s has the known answer', async (name, model, method, answer) => {
  const result = await expand(example(name), { model, method });
  expect(result).toMatchObject({ status: 'optimal', totalCost: answer.totalCost, shedMW: 0 });
  expect(answer.optimalPlans).toContainEqual(result.newCircuits);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  expectClosing(result);
  recheck(example(name), result);
});

test('both methods agree with enumeration, on the cost or else on the shortfall', async () => {
  await fc.assert(
    fc.asyncProperty(networks, models, async (grid, model) => {
      const all = await enumerate(grid, model);
      const cheapest = Math.min(...all.filter(({ shed }) => shed < 1e-7).map(({ cost }) => cost));
      for (const method of METHODS) {
        const result = await outcome(grid, { model, method });
        expect(result.status).toBe(cheapest < Infinity ? 'optimal' : 'infeasible');
        recheck(grid, result);
        if (cheapest === Infinity) {
          expectClose(result.shortfallMW, Math.min(...all.map(({ shed }) => shed)), 1e-6);
          continue;
        }
        expectClose(result.totalCost, cheapest);
        expectClosing(result);
      }
    }),
  );
});

test('the big Ms change no plan’s shedding, and a cut rules out its own plan but none that serves the load', async () => {
  await fc.assert(
    fc.asyncProperty(networks, models, async (grid, model) => {
      const system = systemOf(checkExpansion(grid), model === 'dc');
      const all = await enumerate(grid, model);
      const serving = all.filter(({ shed }) => shed < 1e-7);
      for (const { plan, shed } of all) {
        const found = await leastShed(system, sharesOf(system, plan));
        expect(found.shed * system.unit.megawatts).toBeCloseTo(shed, 6);
        if (shed < 1e-3) continue;
        expect(weightOf(found.cut, plan)).toBeLessThan(1);
        expect(Math.min(...serving.map((other) => weightOf(found.cut, other.plan)))).toBeGreaterThanOrEqual(1 - 1e-9);
      }
    }),
  );
});

test.each(METHODS)('%s finds a plan where building everything would shed load', async (method) => {
  const weak = corridor(1, 2, { reactance: 0.01, limitMW: 10, costPerCircuit: 1 });
  const grid = { name: 'paradox', buses: [source, town(2, 150)], corridors: [corridor(1, 2, { existing: 1 }), weak] };
  expect((await enumerate(grid, 'dc')).at(-1).shed).toBeGreaterThan(100);
  expect((await expand(grid, { method })).newCircuits).toEqual({ '1-2': 1 });
  grid.buses[1].loadMW = 205;
  expect((await expand(grid, { method, model: 'transport' })).newCircuits).toEqual({ '1-2': 1, '1-2#2': 1 });
  const error = await expand(grid, { method }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InfeasibleError);
  expect(error.message).toContain('5 MW short (5 MW at bus 2)');
  expectClose(error.shortfallMW, 5);
});

test.each(METHODS)('%s does not depend on the scale of costs, powers or reactances', async (method) => {
  const grid = example('garver-5bus');
  for (const [money, power, ohms] of [
    [1e-12, 1e-5, 1e3],
    [1e15, 1e5, 1e-4],
  ]) {
    const scaled = changed(grid, ({ costPerCircuit, limitMW, reactance }) => ({
      ...{ costPerCircuit: costPerCircuit * money, limitMW: limitMW * power, reactance: reactance * ohms },
    }));
    scaled.buses = grid.buses.map((bus) => ({
      ...bus,
      loadMW: bus.loadMW * power,
      capacityMW: bus.capacityMW * power,
    }));
    expectClose((await expand(scaled, { method })).totalCost, 198 * money);
  }
  const deterred = changed(grid, ({ from, to }) => from === 1 && to === 4 && { costPerCircuit: 1e15 });
  expect((await expand(deterred, { method })).totalCost).toBe(198);
});

test.each(METHODS)(
  '%s builds a circuit for a thousandth of a MW, and no free circuit that is not needed',
  async (method) => {
    const corridors = [corridor(1, 'far', { existing: 1, maxNew: 5, costPerCircuit: 0 })];
    const result = await expand({ name: 'hair', buses: [source, town('far', 200.001)], corridors }, { method });
    expect(result).toMatchObject({ totalCost: 0, gap: 0, newCircuits: { '1-far': 2 } });
  },
);

test.each(METHODS)('%s copes with no candidates, no corridors and no load', async (method) => {
  const fixed = (loadMW) => ({
    buses: [source, town(2, loadMW)],
    corridors: [corridor(1, 2, { existing: 1, maxNew: 0 })],
  });
  for (const grid of [fixed(100), fixed(0), { buses: [source], corridors: [] }]) {
    expect(await expand(grid, { method })).toMatchObject({ totalCost: 0, gap: 0, shedMW: 0 });
  }
  expect(await outcome(fixed(130), { method })).toMatchObject({
    shortfallMW: 30,
    advice: expect.stringMatching(/maxNew/),
  });
  const stranded = await outcome({ buses: [source, town(7, 40)], corridors: [] }, { method });
  expect(stranded).toMatchObject({ shortfallMW: 40, advice: expect.stringMatching(/40 MW short.*islands/) });
});

test.each(METHODS)('%s out of time gives its best plan and gap', async (method) => {
  const result = await expand(example('garver-redispatch'), { method, timeLimitSeconds: 1e-9 });
  expect(result).toMatchObject({ status: 'time-limit', shedMW: 0, advice: expect.stringContaining('--time-limit') });
  expect(result.gap).toBeGreaterThan(0);
  recheck(example('garver-redispatch'), result);
});

test.each([{ model: 'ac' }, { method: 'guess' }, { timeLimitSeconds: 0 }, { onIteration: 1 }])(
  'the option %j is refused',
  (options) => expect(expand(example('garver-initial'), options)).rejects.toThrow(InputError),
);
