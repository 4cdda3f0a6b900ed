import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation, loadCase, run } from '../../index.js';
import { CONSENSUS_RULES, FAMILIES, cases, graphOptions, smallCase, total } from '../arbitraries.js';
import { answers, expectClose, expected, sharedPath, sharedTest } from '../support.js';

const twelve = await loadCase('twelve-unit');
const matpower = (name) => loadCase(sharedPath('matpower', `${name}.m`));

for (const rule of CONSENSUS_RULES) {
  test.each(['case', ...FAMILIES])(`the ${rule} rule converges on twelve-unit over %s`, (topology) => {
    const result = run(twelve, { rule, topology });
    expect(result.status).toBe('converged');
    expectClose(result.totalCost, answers.dispatch['twelve-unit'].totalCost, 1e-5);
  });

  sharedTest(`the ${rule} rule converges on case9, case30, case57 and case118`, async () => {
    for (const name of ['case9', 'case30', 'case57', 'case118']) {
      const result = run(await matpower(name), { rule });
      expect(result.status, name).toBe('converged');
      expectClose(result.totalCost, expected().matpower[name].totalCost, 1e-5, name);
    }
  });

  sharedTest(`on flat MATPOWER costs the ${rule} rule converges truly or points to ADMM`, async () => {
    for (const name of ['case30pwl', 'case24_ieee_rts', 'pglib_opf_case5_pjm', 'pglib_opf_case14_ieee']) {
      const result = run(await matpower(name), { rule });
      if (result.status === 'converged') expectClose(result.totalCost, expected().matpower[name].totalCost, 1e-5, name);
      else expect(result.advice, name).toContain('--rule admm');
    }
  });

  test(`the ${rule} rule conserves mismatch under symmetric weights`, () => {
    fc.assert(
      fc.property(cases(), graphOptions, fc.constantFrom('metropolis', 'max-degree'), (grid, graph, weights) => {
        const simulation = new Simulation(grid, { ...graph, rule, weights });
        for (; simulation.round < 40; simulation.step()) {
          const { mismatchMW, outputMW } = simulation.snapshot();
          expectClose(total(mismatchMW) + total(outputMW), grid.demandMW, 1e-11);
        }
      }),
    );
  });
}

/** Agents whose prices start at `values` and feel no mismatch. */
function averaging(values, links, options) {
  const units = values.map((c1) => ({ cost: { c0: 0, c1, c2: 0.01 } }));
  return new Simulation(smallCase(0, units, { links }), { epsilon: 0, ...options });
}

test('plain averaging with uniform weights on the path 3-1-2-4 tends to 3.3, not to the mean', () => {
  const simulation = averaging(
    [2, 3, 5, 4],
    [
      ['C', 'A'],
      ['A', 'B'],
      ['B', 'D'],
    ],
    { rule: 'linear', weights: 'uniform' },
  );
  const expectPrices = (values) =>
    expect([...simulation.snapshot().lambda]).toEqual(values.map((value) => expect.closeTo(value, 10)));
  simulation.step();
  expectPrices([10 / 3, 3, 3.5, 3.5]);
  while (simulation.round < 200) simulation.step();
  expectPrices([3.3, 3.3, 3.3, 3.3]);
});

test.each([
  ['linear', 2],
  ['kuramoto', Math.sin(2)],
  ['nonlinear', (Math.exp(2) - 1) / (Math.exp(2) + 1)],
])('the %s rule couples prices by its own function', (rule, coupling) => {
  const simulation = averaging([3, 5], [['A', 'B']], { rule, gains: { lambdaScale: 1 } });
  simulation.step();
  expectClose(simulation.snapshot().lambda[0], 3 + coupling / 2, 1e-12);
});

test('the classic linear rule ends at the published lambda, off balance, and says why', () => {
  const result = run(twelve, { rule: 'linear', classic: true });
  expect(result.status).toBe('stalled');
  expect(Math.abs(result.lambda - 8.4646)).toBeLessThan(0.001);
  expect(result.imbalanceMW).toBeCloseTo(-33.7, 0);
  expect(result.reason).toMatch(/off balance.*mismatch leaks/);
});
