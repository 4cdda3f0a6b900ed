import fc from 'fast-check';
import { expect, test } from 'vitest';
import { costAt, marginalCostAt } from '../../grid/cost.js';
import { createFleet, outputAt } from '../../grid/fleet.js';
import { convexCosts } from '../arbitraries.js';

const bent = {
  points: [
    [10, 100],
    [20, 200],
    [40, 600],
  ],
};

test('quadratic and polynomial costs put the constant first', () => {
  for (const cost of [{ c0: 5, c1: 3, c2: 2 }, { coefficients: [5, 3, 2] }]) {
    expect(costAt(cost, 10)).toBe(235);
    expect(marginalCostAt(cost, 10)).toBe(43);
  }
});

test('a piecewise cost joins its points and runs on past both ends', () => {
  expect([0, 15, 20, 30, 50].map((atMW) => costAt(bent, atMW))).toEqual([0, 150, 200, 400, 800]);
});

test('a corner has one marginal cost on each side', () => {
  expect([marginalCostAt(bent, 20, 'below'), marginalCostAt(bent, 20, 'above')]).toEqual([10, 20]);
});

test('no output within the limits does better at a price than the one a unit picks', () => {
  fc.assert(
    fc.property(
      convexCosts,
      fc.integer({ min: -10, max: 80 }),
      fc.constantFrom(0, 0.01, 1),
      (cost, price, stiffness) => {
        const picked = outputAt(createFleet([{ id: 'A', cost, minMW: 15, maxMW: 250 }]), 0, price, stiffness);
        const loss = (atMW) => costAt(cost, atMW) - price * atMW + (stiffness * atMW ** 2) / 2;
        expect(picked).toBeGreaterThanOrEqual(15);
        expect(picked).toBeLessThanOrEqual(250);
        const best = Math.min(...Array.from({ length: 236 }, (_, k) => loss(15 + k)));
        expect(loss(picked)).toBeLessThanOrEqual(best + 1e-9);
      },
    ),
  );
});
