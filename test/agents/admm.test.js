import { expect, test } from 'vitest';
import { loadCase, run } from '../../index.js';
import { FAMILIES, outputsOf, total } from '../arbitraries.js';
import { answers, examplePath, expectClose, expected, sharedPath, sharedTest } from '../support.js';

function expectSolved(result, totalCost, name) {
  expect(result.status, name).toBe('converged');
  expectClose(result.totalCost, totalCost, 1e-5, name);
  expectClose(total(outputsOf(result)), result.demandMW, 1e-6, name);
}

test('with no options twelve-unit converges within 100 rounds', async () => {
  const result = run(await loadCase('twelve-unit'));
  expectSolved(result, answers.dispatch['twelve-unit'].totalCost);
  expect(result.settings.rule).toBe('admm');
  expect(result.rounds).toBeLessThanOrEqual(100);
});

test.each(FAMILIES)('twelve-unit converges over %s', async (topology) => {
  expectSolved(run(await loadCase('twelve-unit'), { topology }), answers.dispatch['twelve-unit'].totalCost);
});

test.each(['oddities.m', 'kilowatts.m', 'islands.m'])('the awkward case %s converges', async (name) => {
  expectSolved(run(await loadCase(examplePath('awkward', name))), answers.awkward[name].totalCost);
});

sharedTest('with no options every MATPOWER case converges within its allowance of rounds', async () => {
  const allowances = { case118: 500, pglib_opf_case2312_goc: 10_000 };
  for (const [name, { totalCost }] of Object.entries(expected().matpower)) {
    const result = run(await loadCase(sharedPath('matpower', `${name}.m`)));
    expectSolved(result, totalCost, name);
    expect(result.rounds, name).toBeLessThanOrEqual(allowances[name] ?? 2000);
  }
});
