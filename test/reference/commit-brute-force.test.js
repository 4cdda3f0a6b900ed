import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InfeasibleError } from '../../grid/errors.js';
import { commit } from '../../reference/commit/commit.js';
import { linearCosts, outputsOf, quadraticCosts, total } from '../arbitraries.js';
import { expectClose } from '../support.js';
import { bruteForce, bruteForceWithRamps, checkedCost, commitmentCases, costOf, least } from './commit-support.js';

/** Holds `commit` to an oracle on random cases, of which a fair share must be feasible. */
async function agrees(cases, oracle) {
  let [runs, feasible] = [0, 0];
  await fc.assert(
    fc.asyncProperty(cases, async ([grid, options]) => {
      const wanted = oracle(grid, options);
      const result = await commit(grid, options).catch((error) => error);
      runs++;
      if (wanted === Infinity) {
        expect(result).toBeInstanceOf(InfeasibleError);
        return void expect(result.shortfallMW).toBeGreaterThan(0);
      }
      if (result instanceof Error) throw result;
      feasible++;
      expect(result.status).toBe('optimal');
      expectClose(result.totalCost, wanted, 1e-6);
      expectClose(checkedCost(grid, result), result.totalCost, 1e-10);
      expect(result.lowerBound).toBeLessThanOrEqual(wanted + 1e-8 * Math.abs(wanted) + 1e-9);
      for (const period of result.periods) {
        expect(total(outputsOf(period))).toBeCloseTo(period.demandMW + period.lossesMW, 4);
        expect(period.reserveMW).toBeGreaterThan(period.requiredReserveMW - 1e-6);
      }
    }),
  );
  expect(feasible).toBeGreaterThan(runs / 4);
}

test('with minimum times, initial states, switching costs and reserve, it costs what brute force finds', () =>
  agrees(commitmentCases({ size: 3, periods: 4 }), bruteForce));

test('so it does with units that can draw power', () =>
  agrees(commitmentCases({ size: 4, periods: 2, lowest: -3 }), bruteForce));

test('so it does where nothing ties the periods', () =>
  agrees(
    commitmentCases({ size: 3, periods: 3 }).map(([grid, options]) => [
      {
        ...grid,
        units: grid.units.map(({ id, cost, minMW, maxMW, initialMW }) => ({ id, cost, minMW, maxMW, initialMW })),
      },
      options,
    ]),
    bruteForce,
  ));

test.each([0, -3])('so it does under ramps, with minimum outputs from %i MW', (lowest) =>
  agrees(
    commitmentCases({ size: 2, periods: 4, costs: linearCosts, ramps: true, stepMW: 1, lowest }),
    bruteForceWithRamps,
  ),
);

test('so it does with loss coefficients', () => {
  const B = { G1: 3e-4, G2: 1e-4 };
  const delivered = ({ id }, x) => x - B[id] * x * x;
  const needed = ({ id }, netMW) => (1 - Math.sqrt(1 - 4 * B[id] * netMW)) / (2 * B[id]);
  function hourCost(running, demandMW) {
    const [low, high] = ['minMW', 'maxMW'].map((key) => running.map((unit) => delivered(unit, unit[key])));
    if (demandMW < total(low) || demandMW > total(high)) return Infinity;
    const costs = (...nets) => total(running.map((unit, i) => costOf(unit, needed(unit, nets[i]))));
    if (running.length < 2) return costs(demandMW);
    return least(
      (x) => costs(x, demandMW - x),
      Math.max(low[0], demandMW - high[1]),
      Math.min(high[0], demandMW - low[1]),
    );
  }
  const lossCoefficients = {
    B: [
      [B.G1, 0],
      [0, B.G2],
    ],
  };
  return agrees(
    commitmentCases({ size: 2, periods: 3, costs: quadraticCosts }).map(([grid, options]) => [
      { ...grid, lossCoefficients },
      options,
    ]),
    (grid, options) => bruteForce(grid, options, hourCost),
  );
});
