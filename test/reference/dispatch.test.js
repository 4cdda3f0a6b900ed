import fc from 'fast-check';
import { expect, test } from 'vitest';
import { costAt } from '../../grid/cost.js';
import { InfeasibleError, dispatch, loadCase, run } from '../../index.js';
import { cases, convexCosts, flat, outputsOf, scaleCosts, smallCase, total } from '../arbitraries.js';
import { answers, examplePath, expectClose, expected, sharedPath, sharedTest } from '../support.js';

const file = (name) => examplePath('dispatch', `${name}.json`);

sharedTest('every MATPOWER case costs what MATPOWER says, to 1e-8', async () => {
  for (const [name, { totalCost }] of Object.entries(expected().matpower)) {
    expectClose(dispatch(await loadCase(sharedPath('matpower', `${name}.m`))).totalCost, totalCost, 1e-8, name);
  }
});

test.each([
  ['the built-in twelve-unit', 'twelve-unit', 'twelve-unit', 8, 5],
  ['twelve-unit.json', file('twelve-unit'), 'twelve-unit', 8, 5],
  ['the built-in three-unit', 'three-unit', 'three-unit', 6, 6],
  ...['three-unit', 'three-unit-dear-oil', 'three-unit-dear-gas'].map((name) => [
    `${name}.json`,
    file(name),
    name,
    6,
    6,
  ]),
])('%s matches its known answer to the digits given', async (_, spec, name, lambdaDigits, outputDigits) => {
  const result = dispatch(await loadCase(spec));
  const { totalCost, lambda, outputsMW } = answers.dispatch[name];
  expect(result.totalCost).toBeCloseTo(totalCost, 6);
  expect(result.lambda).toBeCloseTo(lambda, lambdaDigits);
  expect(outputsOf(result)).toEqual(outputsMW.map((outputMW) => expect.closeTo(outputMW, outputDigits)));
});

test('five areas share one price, or each have their own on a schedule', async () => {
  const grid = await loadCase(file('five-area'));
  expect(dispatch(grid).totalCost).toBeCloseTo(answers.dispatch['five-area'].totalCost, 2);
  const { totalCost, areaLambdas } = answers.dispatch['five-area --interchange scheduled'];
  const scheduled = dispatch(grid, { interchange: 'scheduled' });
  expect(scheduled.totalCost).toBeCloseTo(totalCost, 2);
  // Albania's units all sit on limits, so any price from 40.513 (G5 at its maximum) to 46.02 (G1 starting) is right.
  // The known answer lies inside that interval; the reference reports its lower end.
  const wanted = { ...areaLambdas, Albania: 40.513 };
  for (const { id, lambda } of scheduled.areas) expect(lambda, id).toBeCloseTo(wanted[id], 4);
});

test('the reference meets the optimality conditions', () => {
  const percent = fc.oneof(fc.constantFrom(0, 100), fc.integer({ min: 0, max: 100 }));
  fc.assert(
    fc.property(cases(convexCosts, percent), (grid) => {
      const result = dispatch(grid);
      const outputs = outputsOf(result);
      expectClose(total(outputs), grid.demandMW, 1e-10);
      grid.units.forEach(({ cost, minMW, maxMW }, i) => {
        expect(outputs[i]).toBeGreaterThanOrEqual(minMW);
        expect(outputs[i]).toBeLessThanOrEqual(maxMW);
        const loss = (atMW) => costAt(cost, atMW) - result.lambda * atMW;
        for (const stepMW of [-1000, -1, -0.001, 0.001, 1, 1000]) {
          const movedMW = Math.min(Math.max(outputs[i] + stepMW, minMW), maxMW);
          expect(loss(movedMW)).toBeGreaterThanOrEqual(loss(outputs[i]) - 1e-9);
        }
      });
    }),
  );
});

test('multiplying all costs by 1,000 leaves the reference dispatch alone', () => {
  fc.assert(
    fc.property(cases(), (grid) => {
      const [plain, dear] = [dispatch(grid), dispatch(scaleCosts(grid, 1000))];
      expect(outputsOf(dear)).toEqual(outputsOf(plain).map((outputMW) => expect.closeTo(outputMW, 7)));
      expectClose(dear.totalCost, 1000 * plain.totalCost, 1e-10);
    }),
  );
});

test('units that tie share the load by headroom', () => {
  const result = dispatch(smallCase(200, [flat(5), flat(10), { ...flat(10), maxMW: 300 }]));
  expect(outputsOf(result)).toEqual([100, 25, 75]);
  expect(result.lambda).toBe(10);
  expect(result.units.map(({ atLimit }) => atLimit)).toEqual([true, false, false]);
});

test.each([
  ['above the capacity', 230, 30, 'shortage'],
  ['below the minimums', 15, 25, 'surplus'],
])('a demand %s is infeasible, with the shortfall', (_, demandMW, shortfallMW, kind) => {
  const grid = smallCase(demandMW, [{ minMW: 20 }, { minMW: 20 }]);
  for (const solve of [dispatch, run]) {
    expect(() => solve(grid)).toThrow(InfeasibleError);
    expect(() => solve(grid)).toThrow(`${shortfallMW} MW short`);
    expect(() => solve(grid)).toThrow(expect.objectContaining({ shortfallMW, kind }));
  }
});
