import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { syntheticCase } from '../../grid/built-in.js';
import { Simulation, dispatch, run } from '../../index.js';
import {
  RULES,
  cases,
  convexCosts,
  graphOptions,
  outputsOf,
  quadraticCosts,
  scaleCosts,
  smallCase,
  total,
} from '../arbitraries.js';
import { expectClose } from '../support.js';

function expectOptimal(grid, result) {
  expect(result.status).toBe('converged');
  expectClose(result.totalCost, dispatch(grid).totalCost, 1e-5);
  expectClose(total(outputsOf(result)), grid.demandMW, 1e-6);
}

describe.each(RULES)('the %s rule', (rule) => {
  test('agrees with the reference on quadratic costs', () => {
    fc.assert(
      fc.property(cases(quadraticCosts), graphOptions, (grid, graph) =>
        expectOptimal(grid, run(grid, { ...graph, rule })),
      ),
    );
  });

  test(`agrees with the reference on any convex costs${rule === 'admm' ? '' : ', or points to ADMM'}`, () => {
    const maxRounds = rule === 'admm' ? undefined : 2000;
    fc.assert(
      fc.property(cases(convexCosts), graphOptions, (grid, graph) => {
        const result = run(grid, { ...graph, rule, maxRounds });
        if (rule === 'admm' || result.status === 'converged') expectOptimal(grid, result);
        else expect(result.advice).toContain('--rule admm');
      }),
    );
  });

  test('never takes an output past its limits', () => {
    fc.assert(
      fc.property(cases(), graphOptions, (grid, graph) => {
        const simulation = new Simulation(grid, { ...graph, rule });
        for (; simulation.round < 60; simulation.step()) {
          const { outputMW } = simulation.snapshot();
          expect(grid.units.filter(({ minMW, maxMW }, i) => !(minMW <= outputMW[i] && outputMW[i] <= maxMW))).toEqual(
            [],
          );
        }
      }),
    );
  });

  test('gives the same run for the same seed', () => {
    fc.assert(
      fc.property(cases(), graphOptions, (grid, graph) => {
        const options = { ...graph, rule, maxRounds: 50 };
        expect(run(grid, options)).toEqual(run(grid, options));
      }),
    );
  });

  test('reaches the same dispatch when all costs are multiplied by 1,000', () => {
    fc.assert(
      fc.property(cases(quadraticCosts), graphOptions, (grid, graph) => {
        const [plain, dear] = [grid, scaleCosts(grid, 1000)].map((each) => run(each, { ...graph, rule }));
        expect(dear.status).toBe('converged');
        expect(outputsOf(dear)).toEqual(outputsOf(plain).map((outputMW) => expect.closeTo(outputMW, 4)));
      }),
    );
  });

  test('lets a change of load travel no faster than one link a round', () => {
    const size = 8;
    const grid = syntheticCase(size);
    const options = { rule, topology: 'chain' };
    const { gains } = run(grid, { ...options, maxRounds: 1 }).settings;
    for (let source = 0; source < size; source++) {
      const units = grid.units.map((unit, i) => (i === source ? { ...unit, loadMW: unit.loadMW + 15 } : unit));
      const pair = [grid, { ...grid, units }].map((each) => new Simulation(each, { ...options, gains }));
      const firstFelt = Array(size).fill(Infinity);
      for (let round = 0; round <= 3 * size; round++) {
        const [before, after] = pair.map((simulation) => simulation.snapshot());
        for (let i = 0; i < size; i++) {
          const felt = ['lambda', 'outputMW', 'mismatchMW'].some((key) => before[key][i] !== after[key][i]);
          if (felt) firstFelt[i] = Math.min(firstFelt[i], round);
        }
        for (const simulation of pair) simulation.step();
      }
      firstFelt.forEach((round, i) => {
        expect(round).toBeGreaterThanOrEqual(Math.abs(i - source));
        expect(round).toBeLessThan(Infinity);
      });
    }
  });

  test('has a lone agent serve its own load', () => {
    expect(run(smallCase(40, [{}]), { rule })).toMatchObject({
      status: 'converged',
      messages: 0,
      units: [{ outputMW: 40 }],
    });
  });
});
