import { expect, test } from 'vitest';
import { loadCase, run } from '../../index.js';
import { CONSENSUS_RULES, RULES, flat, outputsOf, smallCase } from '../arbitraries.js';

const twelve = await loadCase('twelve-unit');

test('a run that is cut short says to raise the limit', () => {
  const result = run(twelve, { maxRounds: 3 });
  expect(result).toMatchObject({ status: 'max-rounds', rounds: 3 });
  expect(result.advice).toContain('--max-rounds');
});

test('too large a gain is blamed for the oscillation', () => {
  const result = run(twelve, { rule: 'linear', epsilon: 0.05 });
  expect(result.status).toBe('stalled');
  expect(result.reason).toMatch(/oscillate.*too large/);
  expect(result.advice).toContain('--epsilon');
});

test('a slow run is not mistaken for a stalled one', () => {
  expect(run(twelve, { rule: 'linear', epsilon: 2e-6 }).status).toBe('converged');
});

test('a classic stop far from balance is a stall', () => {
  const result = run(twelve, { classic: true, epsilon: 1e-6 });
  expect(result.status).toBe('stalled');
  expect(Math.abs(result.imbalanceMW)).toBeGreaterThan(30);
});

test('the classic Kuramoto rule is said to lock', () => {
  expect(run(twelve, { rule: 'kuramoto', classic: true }).reason).toContain('wraps round');
});

test('uniform weights are blamed for the leak', () => {
  const result = run(twelve, { rule: 'linear', weights: 'uniform' });
  expect(result.status).toBe('stalled');
  expect(result.advice).toContain('--weights metropolis');
});

test.each(CONSENSUS_RULES)('the %s rule points to ADMM when the marginal cost is flat', (rule) => {
  const result = run(smallCase(150, [flat(10), flat(20), flat(30)]), { rule });
  expect(result.status).toBe('stalled');
  expect(result.advice).toContain('--rule admm');
});

test.each(RULES)('under the %s rule the parts of a disconnected graph are named and balance alone', (rule) => {
  const units = [10, 30, 50, 70].map((loadMW) => ({ loadMW }));
  const result = run(
    smallCase(160, units, {
      links: [
        ['A', 'B'],
        ['C', 'D'],
      ],
    }),
    { rule },
  );
  expect(result).toMatchObject({
    status: 'partitioned',
    parts: [
      ['A', 'B'],
      ['C', 'D'],
    ],
  });
  expect(result.reason).toContain('{A, B}, {C, D}');
  expect(outputsOf(result)).toEqual([20, 20, 60, 60].map((outputMW) => expect.closeTo(outputMW, 2)));
});
