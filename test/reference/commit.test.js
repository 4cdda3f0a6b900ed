import { expect, test } from 'vitest';
import { InfeasibleError, InputError } from '../../grid/errors.js';
import { loadCase, loadCurve } from '../../grid/load.js';
import { commit } from '../../reference/commit/commit.js';
import { dispatch } from '../../reference/dispatch.js';
import { flat, outputsOf, scaleCosts, smallCase, total } from '../arbitraries.js';
import { answers, examplePath, expectClose, sharedPath, sharedTest } from '../support.js';
import { cheapestHour, checkedCost } from './commit-support.js';

const example = (name) => loadCase(examplePath('dispatch', `${name}.json`));
const curveOf = (...demandMW) => ({ curve: { demandMW } });
const statesOf = ({ periods }, i) => periods.map(({ units }) => Number(units[i].on)).join('');
const noLoad = (c0, c1 = 10) => ({ cost: { c0, c1, c2: 0 } });

test.each(Object.entries(answers.commit))('%s has its known answer', async (key, { totalCost, outputsMW = [] }) => {
  const [name, flag, value] = key.split(' ');
  const options =
    flag === '--curve' ? { curve: await loadCurve(examplePath('curves', value)) } : { demandMW: Number(value) };
  const result = await commit(await example(name), options);
  expect(result.status).toBe('optimal');
  expectClose(result.totalCost, totalCost, 1e-6);
  expectClose(result.lowerBound, totalCost, 1e-6);
  expectClose(result.energyCost + result.noLoadCost + result.startupCost + result.shutdownCost, result.totalCost);
  outputsMW.forEach((outputMW, i) => expectClose(result.periods[0].units[i].outputMW, outputMW));
});

test('outputs and price are those of an exact dispatch of the units that are on, however wide the gap', async () => {
  const grid = await loadCase('twelve-unit');
  const [period] = (await commit(grid, { gap: 0.01 })).periods;
  const exact = dispatch({ ...grid, links: undefined, units: grid.units.filter((_, i) => period.units[i].on) });
  expect(exact.units.length).toBeLessThan(12);
  expectClose(period.lambda, exact.lambda, 1e-12);
  period.units
    .filter(({ on }) => on)
    .forEach(({ outputMW }, i) => expectClose(outputMW, exact.units[i].outputMW, 1e-12));
});

test('all lists every set, the cheapest first and the infeasible with their reason', async () => {
  const grid = await example('three-unit-commitment');
  const { sets, totalCost } = await commit(grid, { all: true });
  expect(sets).toHaveLength(8);
  expect(sets[0]).toMatchObject({ on: ['U1'], totalCost, outputMW: [550] });
  for (const set of sets) {
    const wanted = cheapestHour(
      grid.units.filter(({ id }) => set.on.includes(id)),
      550,
    );
    expect(set.feasible).toBe(wanted < Infinity);
    if (set.feasible) expectClose(set.totalCost, wanted, 1e-8);
  }
  expect(sets).toContainEqual({ on: ['U2'], feasible: false, reason: '150 MW short of the demand' });
});

test('all respects the initial state', async () => {
  const grid = smallCase(50, [
    { initialMW: 0, initialHours: 1, minDownHours: 2 },
    { initialMW: 0, startupCost: 7, ...flat(2) },
  ]);
  const { sets } = await commit(grid, { all: true });
  expect(sets.filter(({ feasible }) => feasible)).toMatchObject([{ on: ['B'], totalCost: 107 }]);
  expect(sets).toContainEqual({ on: ['A'], feasible: false, reason: 'A cannot switch yet' });
});

test('without initialMW the first period is free, and initialHours draws a warning', async () => {
  const unit = { ...flat(1), startupCost: 500, rampUpMWPerHour: 1, minDownHours: 5, initialHours: 0 };
  const result = await commit(smallCase(80, [unit]));
  expect(result).toMatchObject({
    totalCost: 80,
    startupCost: 0,
    warnings: [expect.stringMatching(/initialHours.* A/)],
  });
});

test('a unit that starts outside its limits steps to the nearer, and ramps down before it stops', async () => {
  const grid = smallCase(150, [
    { ...noLoad(100, 50), minMW: 10, initialMW: 180, rampDownMWPerHour: 40 },
    { maxMW: 200 },
  ]);
  const { periods } = await commit(grid, curveOf(150, 150, 150, 150));
  [100, 60, 20, 0].forEach((outputMW, t) => expect(periods[t].units[0].outputMW).toBeCloseTo(outputMW, 6));
});

test('minimum times are in hours, whatever the step', async () => {
  const grid = smallCase(100, [{}, { ...noLoad(50, 30), minUpHours: 1, initialMW: 0 }]);
  const hoursOn = async (stepHours) =>
    statesOf(await commit(grid, { curve: { stepHours, demandMW: [150, 50, 50, 50, 50] } }), 1);
  expect([await hoursOn(1), await hoursOn(0.4), await hoursOn(1 / 3), await hoursOn(0.25)]).toEqual([
    '10000',
    '11100',
    '11100',
    '11110',
  ]);
});

test('a unit with no upper limit is committed like any other, and the result survives JSON', async () => {
  const grid = smallCase(100, [{ ...noLoad(1000, 5), maxMW: Infinity }, flat(20)]);
  const result = await commit(grid, { ...curveOf(1, 50, 500), reservePercent: 10 });
  expect(statesOf(result, 0)).toBe('001');
  expectClose(result.totalCost, 20 + 1000 + 3500);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});

test.each([1e-7, 1e9])('costs scaled by %d give the same schedule', async (factor) => {
  const grid = await loadCase('twelve-unit');
  const [plain, scaled] = [await commit(grid), await commit(scaleCosts(grid, factor))];
  expectClose(scaled.totalCost, factor * plain.totalCost, 1e-7);
});

test('fixed losses are covered, and count against the reserve', async () => {
  const { periods } = await commit(smallCase(90, [noLoad(10), noLoad(20)]), { losses: 6, reserveMW: 5 });
  expect(periods[0]).toMatchObject({ units: [{ on: true }, { on: true }], lossesMW: 6, reserveMW: 104 });
  expectClose(total(outputsOf(periods[0])), 96);
});

test('each island balances and holds its reserve apart', async () => {
  const { periods } = await commit(await loadCase(examplePath('awkward', 'islands.m')), { reservePercent: 5 });
  expect(periods[0].islands.length).toBeGreaterThan(1);
  for (const { generationMW, demandMW } of periods[0].islands) expectClose(generationMW, demandMW);
});

test('areas on a schedule keep their own units on', async () => {
  const areas = [
    { id: 'N', demandMW: 30, scheduledExportMW: 10 },
    { id: 'S', demandMW: 40, scheduledExportMW: -10 },
  ];
  const grid = smallCase(
    70,
    [
      { ...noLoad(10), area: 'N' },
      { ...noLoad(20), area: 'S' },
    ],
    { areas },
  );
  expect(outputsOf((await commit(grid)).periods[0])).toEqual([70, 0]);
  expect(outputsOf((await commit(grid, { interchange: 'scheduled' })).periods[0])).toEqual([40, 30]);
  await expect(commit(grid, { interchange: 'scheduled', reservePercent: 190 })).rejects.toThrow(
    /area "S": .* 6 MW short/,
  );
});

test.each([
  ['capacity', [{}, {}], curveOf(100, 230), /period 2 \(time 1\).*capacity of 200 MW: 30 MW short/, 30],
  ['reserve', [{}, {}], { ...curveOf(100, 190), reservePercent: 10 }, /period 2.*reserve of 19 MW.*9 MW short/, 9],
  [
    'a unit kept off',
    [{}, { initialMW: 0, initialHours: 0, minDownHours: 1 }],
    curveOf(120, 120),
    /period 1.*B kept off.*20 MW/,
    20,
  ],
  ['minimum output', [{ minMW: 40 }], curveOf(50, 30), /minimum outputs.*period 2.*10 MW above the demand/, 10],
  ['a ramp', [{ initialMW: 20, rampUpMWPerHour: 10 }], curveOf(30, 65), /ramp limits.*period 2.*25 MW short/, 25],
  [
    'minimum times',
    [{ minMW: 20, minDownHours: 2 }],
    curveOf(90, 0, 90),
    /up and down times.*period 2.*20 MW above/,
    20,
  ],
  [
    'room for the reserve',
    [{ minMW: 50 }, { minMW: 50 }],
    { ...curveOf(80), reserveMW: 35 },
    /reserve within.*minimum outputs.*15 MW short of the reserve/,
    15,
  ],
])('a problem short of %s says where and by how much', async (_, units, options, message, shortfallMW) => {
  const error = await commit(smallCase(100, units), options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InfeasibleError);
  expect(error.message).toMatch(message);
  expectClose(error.shortfallMW, shortfallMW, 1e-7);
});

test('a shortage counts the losses', async () => {
  const grid = smallCase(99, [{}], { lossCoefficients: { B: [[3e-4]] } });
  await expect(commit(grid)).rejects.toThrow(/losses.* 2 MW short/);
});

test('out of time, it gives the best schedule so far with a true bound', async () => {
  const grid = await example('three-unit-startups');
  const options = curveOf(500, 450, 950);
  const [rushed, exact] = [await commit(grid, { ...options, timeLimitSeconds: 1e-9 }), await commit(grid, options)];
  expect(rushed).toMatchObject({ status: 'time-limit', advice: expect.stringMatching(/--time-limit/) });
  expectClose(checkedCost(grid, rushed), rushed.totalCost);
  expect(rushed.lowerBound).toBeLessThanOrEqual(exact.totalCost);
  expectClose(rushed.gap, 1 - rushed.lowerBound / rushed.totalCost);
});

const twoUnits = smallCase(100, [{}, {}]);
test.each([
  [twoUnits, { reserve: 0.1 }, /reservePercent or reserveMW/],
  [twoUnits, { reservePercent: -1 }, /reserve in percent is -1/],
  [twoUnits, { gap: 5 }, /gap is 5/],
  [twoUnits, { timeLimitSeconds: 0 }, /time limit/],
  [twoUnits, { all: true, ...curveOf(1, 2) }, /one period/],
  [twoUnits, curveOf(...Array(1001).fill(1)), /too many periods/],
  [smallCase(100, Array(13).fill({})), { all: true }, /too many units for --all/],
  [smallCase(100, [{ maxMW: Infinity }, { minMW: -Infinity }]), {}, /"A" has no limit/],
  [
    {
      ...twoUnits,
      lossCoefficients: {
        B: [
          [0, 1e-4],
          [1e-4, 0],
        ],
      },
    },
    {},
    /positive semidefinite/,
  ],
])('bad input %# is refused by name', async (grid, options, message) => {
  const error = await commit(grid, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

sharedTest.each(['case24_ieee_rts', 'case30pwl', 'case_RTS_GMLC'])(
  '%s keeps every rule, for no more than with all on',
  async (name) => {
    const grid = await loadCase(sharedPath('matpower', `${name}.m`));
    const result = await commit(grid, { curve: { factor: [1, 0.7, 0.9] }, gap: 1e-3 });
    expectClose(checkedCost(grid, result), result.totalCost, 1e-7);
    const allOn = total(result.periods.map(({ demandMW }) => dispatch(grid, { demandMW }).totalCost));
    expect(result.lowerBound).toBeLessThanOrEqual(allOn * (1 + 1e-9));
    for (const period of result.periods) expectClose(total(outputsOf(period)), period.demandMW);
  },
);
