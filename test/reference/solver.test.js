import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { costAt } from '../../grid/cost.js';
import { ConvergenceError } from '../../grid/errors.js';
import { createFleet } from '../../grid/fleet.js';
import { clearMarket } from '../../reference/merit-order.js';
import { Model, quadratic, sumOf } from '../../reference/solver/model.js';
import { solve } from '../../reference/solver/solve.js';
import { addOutput } from '../../reference/solver/unit-cost.js';
import { cases, total } from '../arbitraries.js';
import { expectClose } from '../support.js';

/** The most profit from chairs at 30 and tables at 50, in 40 hours of carpentry and 51 of finishing. */
function workshop(integer) {
  const model = new Model();
  const [chairs, tables] = [-30, -50].map((cost) => model.variable({ cost, integer }));
  model.atMost(
    [
      [1, chairs],
      [2, tables],
    ],
    40,
  );
  model.atMost(
    [
      [1, chairs],
      [1, tables],
      [1, chairs],
    ],
    51,
  );
  return model;
}

test('a linear program gives values and duals in full precision', async () => {
  const { status, values, duals, cost } = await solve(workshop(false));
  expect(status).toBe('optimal');
  [62 / 3, 29 / 3].forEach((wanted, j) => expectClose(values[j], wanted, 1e-14));
  [-70 / 3, -10 / 3].forEach((wanted, r) => expectClose(duals[r], wanted, 1e-14));
  expectClose(cost, -3310 / 3, 1e-14);
});

test('integers come back whole, with a bound', async () => {
  const { values, cost, bound } = await solve(workshop(true));
  expect([...values]).toEqual([20, 10]);
  expectClose(cost, -1100);
  expectClose(bound, -1100);
});

test('a quadratic cost needs no bounds', async () => {
  const model = new Model();
  const both = [1, 2].map((c2) => model.variable({ min: -Infinity, convex: quadratic(c2) }));
  const row = model.equal(sumOf(both), -30_000);
  const { values, duals } = await solve(model);
  expectClose(values[0], -20_000);
  expectClose(duals[row], -40_000);
});

test.each([
  [false, undefined],
  [true, undefined],
  [false, quadratic(1)],
])('infeasible and unbounded are told apart, with integers %s and convex cost %o', async (integer, convex) => {
  const model = new Model();
  const [x, y] = [model.variable({ max: 1, convex }), model.variable({ cost: -1, integer })];
  model.atLeast(sumOf([x, y]), 1);
  expect((await solve(model)).status).toBe('unbounded');
  model.atLeast(sumOf([x]), 2);
  expect(await solve(model)).toMatchObject({ status: 'infeasible', cost: Infinity });
});

test('a time limit gives the best answer so far, and a bound below it', async () => {
  // Splitting a market: any choice is feasible, and proving one the best takes hours.
  const sizes = fc.sample(fc.noBias(fc.nat(99)), 300);
  const model = new Model();
  const picks = Array.from({ length: 50 }, () => model.variable({ max: 1, integer: true }));
  for (let r = 0; r < 6; r++) {
    const terms = picks.map((j) => [sizes.pop(), j]);
    model.equal([...terms, [1, model.variable({ cost: 1 })]], Math.floor(total(terms.map(([size]) => size)) / 2));
  }
  const { status, values, cost, bound } = await solve(model, { timeLimitSeconds: 1 });
  expect(status).toBe('time-limit');
  expectClose(model.costOf(values), cost, 1e-6);
  expect(bound).toBeLessThan(cost);
});

test('a solve that HiGHS gives up leaves the next one unharmed, and neither prints', async () => {
  const spies = [vi.spyOn(process.stdout, 'write'), vi.spyOn(console, 'log')];
  const broken = workshop(false);
  broken.variables[0].cost = NaN;
  await expect(solve(broken)).rejects.toThrow(ConvergenceError);
  expect((await solve(workshop(true))).status).toBe('optimal');
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  vi.restoreAllMocks();
});

test('units of any convex cost, scaled and bent by losses, are dispatched as the merit order has it', () =>
  fc.assert(
    fc.asyncProperty(cases(), fc.constantFrom(0, 0.003), async ({ units, demandMW }, bend) => {
      const fleet = createFleet(units);
      fleet.curveScale.fill(1.25);
      fleet.c2 = fleet.c2.map((c2) => c2 + bend);
      const model = new Model();
      const outputs = units.map((_, i) => addOutput(model, fleet, i));
      model.equal(sumOf(outputs), demandMW);
      const wanted = new Float64Array(units.length);
      clearMarket(fleet, Int32Array.from(units.keys()), demandMW, wanted);
      const costs = Array.from(wanted, (atMW, i) => {
        const curved = fleet.curves[i] ? 1.25 * costAt(fleet.curves[i], atMW) : 0;
        return (fleet.c1[i] + fleet.c2[i] * atMW) * atMW + curved;
      });
      const { cost, values } = await solve(model);
      expectClose(cost, total(costs), 1e-11);
      if (bend > 0) outputs.forEach((j, i) => expect(values[j]).toBeCloseTo(wanted[i], 4));
    }),
  ));
