import fc from 'fast-check';
import { expect, test } from 'vitest';
import { day, dispatch, loadCase, run } from '../../index.js';
import { CONSENSUS_RULES, RULES, cases, graphOptions, outputsOf, total } from '../arbitraries.js';
import { expectClose, sharedPath, sharedTest } from '../support.js';

const FAULTS = [{ drop: 0.3 }, { delay: 5 }, { drop: 0.1, delay: 3, activity: 0.7 }];
const twelve = await loadCase('twelve-unit');

function expectOptimal(result, grid) {
  expect(result.status).toBe('converged');
  expectClose(result.totalCost, dispatch(grid).totalCost, 1e-5);
  expectClose(total(outputsOf(result)), result.demandMW, 1e-6);
}

function survivesFaults(grid) {
  const { rounds } = run(grid);
  for (const faults of FAULTS) {
    for (let seed = 1; seed <= 20; seed++) {
      const result = run(grid, { ...faults, seed });
      expectOptimal(result, grid);
      if (faults.drop === 0.3) expect(result.rounds).toBeLessThanOrEqual(3 * rounds);
    }
  }
}

test('the ADMM rule reaches the optimum of twelve-unit under each fault', () => survivesFaults(twelve));

sharedTest.each(['case118', 'pglib_opf_case118_ieee'])('and that of %s', async (name) =>
  survivesFaults(await loadCase(sharedPath('matpower', `${name}.m`))),
);

test.each(CONSENSUS_RULES)('the %s rule leaks no mismatch under any fault', (rule) => {
  for (const faults of FAULTS) expectOptimal(run(twelve, { rule, ...faults }), twelve);
});

test('a seed repeats its faults, and another seed draws others', () => {
  const [first, again, other] = [1, 1, 2].map((seed) => run(twelve, { ...FAULTS[2], seed }));
  expect(again).toEqual(first);
  expect(outputsOf(other)).not.toEqual(outputsOf(first));
  expectClose(first.messages, 0.7 * 32 * first.rounds, 0.1);
});

test('no faulty run says converged while off the optimum', () => {
  const options = fc.record({
    rule: fc.constantFrom(...RULES),
    drop: fc.constantFrom(0, 0.2, 0.6, 0.95),
    delay: fc.constantFrom(0, 1, 8),
    activity: fc.constantFrom(1, 0.6, 0.05),
  });
  let converged = 0;
  fc.assert(
    fc.property(cases(), graphOptions, options, (grid, graph, faults) => {
      const result = run(grid, { ...graph, ...faults, maxRounds: 5000 });
      if (result.status !== 'converged') return void expect(result.reason).toBeTruthy();
      expectOptimal(result, grid);
      converged++;
    }),
  );
  expect(converged).toBeGreaterThan(0);
});

test.each([false, true])('a day survives faults (looking ahead: %s)', async (lookAhead) => {
  const result = await day(twelve, { ...FAULTS[2], lookAhead, rampPercent: 15, curve: { factor: [0.8, 0.9, 1, 0.9] } });
  expect(result.status).toBe('converged');
  expect(Math.abs(result.costGap)).toBeLessThan(1e-5);
});

test.each([{ drop: 1 }, { drop: -0.1 }, { delay: 1.5 }, { delay: 1e6 }, { activity: 0 }])('%j is refused', (faults) => {
  expect(() => run(twelve, faults)).toThrow(new RegExp(`^${Object.keys(faults)} is`));
});
