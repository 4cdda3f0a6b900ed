import fc from 'fast-check';
import { expect, test } from 'vitest';
import { costAt, marginalCostAt } from '../../grid/cost.js';
import { InputError } from '../../grid/errors.js';
import { createHorizon, withinReach } from '../../grid/horizon.js';
import { loadCase, loadCurve } from '../../grid/load.js';
import { sumAt } from '../../grid/numbers.js';
import { atDemand, createProblem } from '../../grid/problem.js';
import { scheduleAhead, unavoidableUnmetMW } from '../../reference/look-ahead.js';
import { clearZones } from '../../reference/merit-order.js';
import { cases, flat, scaleCosts, smallCase, total } from '../arbitraries.js';
import { answers, examplePath, expectClose, sharedPath, sharedTest } from '../support.js';

const NEAR_MW = 1e-5;

function stagesOf(grid, options) {
  const problem = createProblem(grid);
  const horizon = createHorizon(problem, options);
  const { riseMW, fallMW, initialMW } = horizon;
  return horizon.demandMW.map((demandMW, t) => ({
    fleet: t === 0 ? withinReach(problem.fleet, initialMW, horizon) : problem.fleet,
    loadMW: atDemand(problem, demandMW).loadMW,
    riseMW,
    fallMW,
  }));
}

/** The units dealt in turn into `count` zones. */
const zonesOf = ({ units }, count = 1) =>
  Array.from({ length: Math.min(count, units.length) }, (_, z) => ({
    name: '',
    units: Int32Array.from(units.keys()).filter((i) => i % count === z),
  }));

const costOf = ({ units }, { outputMW }) => total(units.map(({ cost }, i) => costAt(cost, outputMW[i])));

/** Follows the interval of ramp prices that would make unit i's outputs its own best reply to the zone's prices. */
function expectBestReply({ cost }, i, stages, schedule) {
  let [low, high] = [0, 0];
  stages.forEach(({ fleet }, t) => {
    const [atMW, price] = [schedule[t].outputMW[i], schedule[t].lambda[i]];
    const [below, above] = [marginalCostAt(cost, atMW - NEAR_MW), marginalCostAt(cost, atMW + NEAR_MW)];
    low += atMW < fleet.minMW[i] + NEAR_MW ? -Infinity : below - price - 1e-6;
    high += atMW > fleet.maxMW[i] - NEAR_MW ? Infinity : above - price + 1e-6;
    const moveMW = schedule[t + 1]?.outputMW[i] - atMW;
    if (!(moveMW > stages[t + 1]?.riseMW[i] - NEAR_MW)) high = Math.min(high, 0);
    if (!(-moveMW > stages[t + 1]?.fallMW[i] - NEAR_MW)) low = Math.max(low, 0);
    expect(low, `unit ${i} in stage ${t}`).toBeLessThanOrEqual(high);
  });
}

async function expectOptimal(grid, stages, zones) {
  const schedule = await scheduleAhead(stages, zones);
  expect(schedule.map(({ unmetMW }) => unmetMW)).toEqual(await unavoidableUnmetMW(stages, zones));
  stages.forEach(({ fleet, loadMW, riseMW, fallMW }, t) => {
    const { outputMW, unmetMW } = schedule[t];
    const beforeMW = (schedule[t - 1] ?? schedule[t]).outputMW;
    const allowed = (atMW, i) =>
      atMW >= Math.max(fleet.minMW[i], beforeMW[i] - fallMW[i]) &&
      atMW <= Math.min(fleet.maxMW[i], beforeMW[i] + riseMW[i]);
    expect(outputMW.every(allowed)).toBe(true);
    zones.forEach(({ units }, z) => expect(sumAt(outputMW, units) + unmetMW[z]).toBeCloseTo(sumAt(loadMW, units), 6));
  });
  grid.units.forEach((unit, i) => expectBestReply(unit, i, stages, schedule));
}

const factors = (min, max) =>
  fc.array(
    fc.integer({ min, max }).map((percent) => percent / 100),
    { minLength: 2, maxLength: 10 },
  );

test.each([
  ['twelve-unit-ramps', 'weekday.csv'],
  ['slow-and-fast', 'step.csv'],
])('%s along %s costs the known least', async (name, file) => {
  const grid = await loadCase(examplePath('dispatch', `${name}.json`));
  const curve = await loadCurve(examplePath('curves', file));
  const schedule = await scheduleAhead(stagesOf(grid, { curve }), zonesOf(grid));
  const { totalCost } = answers.day[`${name} --curve ${file} --look-ahead`];
  expectClose(total(schedule.map((stage) => costOf(grid, stage))), totalCost);
  expect(schedule.map(({ unmetMW }) => unmetMW)).toEqual(schedule.map(() => [0]));
});

test('without ramps each stage is its own dispatch', () =>
  fc.assert(
    fc.asyncProperty(cases(undefined, fc.constant(50)), factors(85, 115), async (grid, factor) => {
      const [stages, zones] = [stagesOf(grid, { curve: { factor } }), zonesOf(grid)];
      const alone = stages.map(({ fleet, loadMW }) => clearZones(fleet, loadMW, zones));
      expect(await scheduleAhead(stages, zones)).toMatchObject(alone);
    }),
  ));

test('any schedule keeps its limits, ramps and balances, and no unit could do better at its prices', () =>
  fc.assert(
    fc.asyncProperty(cases(), factors(60, 130), fc.nat(40), fc.constantFrom(1, 2), (grid, factor, rampPercent, count) =>
      expectOptimal(grid, stagesOf(grid, { curve: { factor }, rampPercent }), zonesOf(grid, count)),
    ),
  ));

test.each([1e-6, 1e6])('costs %d times as large give the same schedule', async (factor) => {
  const grid = await loadCase('twelve-unit');
  const [wanted, scaled] = await Promise.all(
    [grid, scaleCosts(grid, factor)].map((each) => scheduleAhead(stagesOf(each, { rampPercent: 4 }), zonesOf(grid))),
  );
  expectClose(...[scaled, wanted].map((schedule) => total(schedule.map((stage) => costOf(grid, stage)))));
});

test('units with no upper limit are scheduled as exactly as any', async () => {
  const unlimited = { maxMW: Infinity, rampUpMWPerHour: 15 };
  const grid = smallCase(0, [unlimited, { ...unlimited, ...flat(11) }, { maxMW: Infinity, ...flat(40) }]);
  await expectOptimal(grid, stagesOf(grid, { curve: { demandMW: [50, 60, 150, 20, 300] } }), zonesOf(grid));
});

test('the least load goes unmet, however dear the rest is to serve', async () => {
  const slow = { rampUpMWPerHour: 10, rampDownMWPerHour: 10, initialMW: 0 };
  const grid = smallCase(0, [
    { ...slow, ...flat(1e9) },
    { maxMW: 20, ...flat(1) },
  ]);
  const schedule = await scheduleAhead(stagesOf(grid, { curve: { demandMW: [10, 20, 80] } }), zonesOf(grid));
  expect(schedule.map(({ outputMW, unmetMW }) => [...outputMW, ...unmetMW])).toEqual([
    [10, 0, 0],
    [20, 0, 0],
    [30, 20, 30],
  ]);
});

test('power that a unit cannot shed in time is a surplus', async () => {
  const grid = smallCase(0, [{ rampDownMWPerHour: 30, initialMW: 100 }]);
  const stages = stagesOf(grid, { curve: { demandMW: [20, 20, 20] } });
  expect(await unavoidableUnmetMW(stages, zonesOf(grid))).toEqual([[-50], [-20], [0]]);
});

test('too long a look-ahead is refused', async () => {
  const grid = smallCase(50, Array(50).fill({}));
  const repeated = (count) => Array(count).fill(stagesOf(grid, {})[0]);
  await expect(scheduleAhead(repeated(1501), zonesOf(grid))).rejects.toThrow('too many periods');
  await expect(unavoidableUnmetMW(repeated(1001), zonesOf(grid))).rejects.toThrow(InputError);
});

sharedTest.each(['case118.m', 'pglib_opf_case500_goc.m', 'case2383wp.m'])('a day of %s is optimal', async (file) => {
  const grid = await loadCase(sharedPath('matpower', file));
  await expectOptimal(grid, stagesOf(grid, { rampPercent: 5 }), zonesOf(grid));
});
