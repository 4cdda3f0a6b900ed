import fc from 'fast-check';
import { expect, test } from 'vitest';
import { day, loadCase, loadCurve } from '../../index.js';
import { cases, flat, graphOptions, outputsOf, smallCase, total } from '../arbitraries.js';
import { answers, examplePath, expectClose, sharedPath, sharedTest } from '../support.js';

test.each(Object.entries(answers.day))('day %s matches the independent answer', async (key, answer) => {
  const [name, , file, lookAhead] = key.split(' ');
  const grid = await loadCase(examplePath('dispatch', `${name}.json`));
  const result = await day(grid, { curve: await loadCurve(examplePath('curves', file)), lookAhead: !!lookAhead });
  expect(result.status).toBe(answer.unservedMWh > 0 ? 'infeasible' : 'converged');
  for (const field of ['totalCost', 'unservedMWh']) {
    expectClose(result[field], answer[field], 1e-5, field);
    expectClose(result.reference[field], answer[field], 1e-7, `the reference's ${field}`);
  }
});

test('the cost of the ramp limits is what the day would save without them', async () => {
  const grid = await loadCase(examplePath('dispatch', 'twelve-unit-ramps.json'));
  const curve = await loadCurve(examplePath('curves', 'weekday.csv'));
  const { rampCost, periods } = await day(grid, { curve });
  expect(rampCost).toBeCloseTo(504350.3349 - 504314.5519, 3);
  expect(periods.some(({ rampBound }) => rampBound.length > 0)).toBe(true);
  expect((await day(grid, { curve, ramps: false })).rampCost).toBe(0);
});

test('ramps and energy scale with the step of the curve', async () => {
  const grid = smallCase(20, [{ ...flat(10), rampUpMWPerHour: 40, rampDownMWPerHour: 8 }]);
  const result = await day(grid, { curve: { stepHours: 0.25, demandMW: [20, 50, 20] } });
  expect(result.periods.map(outputsOf)).toEqual([[20], [30], [28]]);
  expect(result).toMatchObject({ status: 'infeasible', unservedMWh: 5, surplusMWh: 2, totalCost: 195 });
});

test('an initial output binds the first period', async () => {
  const grid = smallCase(80, [{ ...flat(10), initialMW: 10, rampUpMWPerHour: 15 }, flat(30)]);
  const [first] = (await day(grid, { curve: { factor: [1] } })).periods;
  expectClose(first.units[0].outputMW, 25, 1e-6);
  expect(first.rampBound).toEqual(['A']);
});

test('agents keep their state, so a demand that stands still costs almost no rounds', async () => {
  const { periods } = await day(await loadCase('twelve-unit'), { curve: { factor: [1, 1] } });
  expect(periods[1].rounds).toBeLessThan(periods[0].rounds / 4);
});

test('no output ever breaks a ramp or a limit, and every MWh is accounted for', () => {
  const options = fc.record({
    rampPercent: fc.integer({ min: 0, max: 40 }),
    curve: fc.record({
      stepHours: fc.constantFrom(0.25, 1, 2),
      factor: fc.array(
        fc.integer({ min: 3, max: 15 }).map((tenths) => tenths / 10),
        { minLength: 2, maxLength: 6 },
      ),
    }),
  });
  return fc.assert(
    fc.asyncProperty(cases(), graphOptions, options, async (grid, graph, { rampPercent, curve }) => {
      const { periods } = await day(grid, { ...graph, rampPercent, curve });
      periods.forEach((period, k) => {
        expect(['converged', 'infeasible']).toContain(period.status);
        const netMW = total(outputsOf(period)) + (period.unservedMWh - period.surplusMWh) / curve.stepHours;
        expectClose(netMW, period.demandMW, 2e-5);
        grid.units.forEach(({ minMW, maxMW }, i) => {
          for (const key of ['outputMW', 'referenceMW']) {
            const outputMW = period.units[i][key];
            expect(outputMW).toBeGreaterThanOrEqual(minMW);
            expect(outputMW).toBeLessThanOrEqual(maxMW);
            const moveMW = Math.abs(outputMW - (periods[k - 1]?.units[i][key] ?? outputMW));
            expect(moveMW).toBeLessThanOrEqual((maxMW * rampPercent * curve.stepHours) / 100 + 1e-9);
          }
        });
      });
    }),
  );
});

sharedTest('a day on a network covers the losses of each period', async () => {
  const grid = await loadCase(sharedPath('matpower', 'case30.m'));
  const result = await day(grid, { losses: 'flow', curve: { factor: [0.7, 1, 0.8] } });
  expect(result.status).toBe('converged');
  expect(Math.abs(result.costGap)).toBeLessThan(1e-5);
  expect(result.periods[1].lossesMW).toBeGreaterThan(result.periods[0].lossesMW);
  for (const period of result.periods) expectClose(total(outputsOf(period)), period.demandMW + period.lossesMW, 1e-6);
});
