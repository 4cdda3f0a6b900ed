import { expect, test } from 'vitest';
import { dispatch, loadCase, powerFlow, run } from '../../index.js';
import { RULES, outputsOf, smallCase, total } from '../arbitraries.js';
import { answers, examplePath, expectClose, sharedPath, sharedTest } from '../support.js';

const example = (name) => loadCase(examplePath('dispatch', `${name}.json`));

test.each([
  ['twelve-unit --losses 11.95', { losses: 11.95 }],
  ['three-unit-losses', {}],
  ['three-unit-losses --demand 920', { demandMW: 920 }],
  ['five-area', {}],
  ['five-area --interchange scheduled', { interchange: 'scheduled' }],
])('%s matches the independent answer, centrally and by the agents', async (key, options) => {
  const grid = await example(key.split(' ')[0]);
  const answer = answers.dispatch[key];
  const agents = run(grid, options);
  expect(agents.status).toBe('converged');
  for (const [result, tolerance] of [
    [dispatch(grid, options), 2e-6],
    [agents, 1e-5],
  ]) {
    for (const field of ['totalCost', 'lambda', 'lossesMW']) {
      if (field in answer) expectClose(result[field], answer[field], tolerance, field);
    }
  }
});

test.each(RULES)('the %s rule settles on the optimum with Kron losses', async (rule) => {
  const result = run(await example('three-unit-losses'), { rule });
  expect(result.status).toBe('converged');
  expectClose(result.totalCost, answers.dispatch['three-unit-losses'].totalCost, 1e-5);
});

test('areas on a schedule hold their exports, each at its own price', async () => {
  const grid = await example('five-area');
  const { areaLambdas } = answers.dispatch['five-area --interchange scheduled'];
  for (const solve of [dispatch, run]) {
    const { areas, units } = solve(grid, { interchange: 'scheduled' });
    for (const { id, lambda, controlErrorMW, demandMW } of areas) {
      expect(Math.abs(controlErrorMW)).toBeLessThan(1e-6 * demandMW);
      // With every unit on a limit, the price is an interval.
      const marginal = units.some(({ atLimit }, i) => !atLimit && grid.units[i].area === id);
      if (marginal) expectClose(lambda, areaLambdas[id], 1e-5, id);
    }
  }
});

sharedTest.each(['case30', 'case118'])('%s with flow losses balances against a fresh power flow', async (name) => {
  const grid = await loadCase(sharedPath('matpower', `${name}.m`));
  const [priced, unpriced] = [true, false].map((penaltyFactors) => run(grid, { losses: 'flow', penaltyFactors }));
  for (const result of [priced, unpriced]) {
    expect(result.status).toBe('converged');
    expect(Math.abs(result.costGap)).toBeLessThan(1e-5);
    const generators = grid.network.generators.map((each, i) => ({ ...each, outputMW: result.units[i].outputMW }));
    const { lossesMW } = powerFlow({ ...grid.network, generators });
    expectClose(total(outputsOf(result)) - lossesMW, result.demandMW, 1e-5);
  }
  expect(priced.totalCost).toBeLessThan(unpriced.totalCost);
});

test('losses that the case cannot model, or the units cannot cover, are refused', () => {
  const grid = smallCase(190, [{}, {}]);
  expect(() => dispatch(grid, { losses: 'kron' })).toThrow(/needs lossCoefficients/);
  expect(() => run(grid, { losses: 'flow' })).toThrow(/needs a network/);
  expect(() => run(grid, { losses: 15 })).toThrow(/with losses .* 5 MW short/);
});
