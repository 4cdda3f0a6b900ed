import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { InputError, defineRule, run } from '../../index.js';
import { outputsOf, smallCase } from '../arbitraries.js';

const grid = smallCase(60, [{ loadMW: 10 }, { loadMW: 20 }, { loadMW: 30 }]);
const idle = { name: 'idle', start() {}, update() {}, message: ({ lambda }) => ({ lambda, mismatch: 0 }) };
const runWith = (parts, options) =>
  run(grid, { rule: defineRule({ ...idle, ...parts }), topology: 'chain', maxRounds: 1, ...options });

test('the example rule converges on twelve-unit', () => {
  const example = fileURLToPath(new URL('../../examples/own-rule.js', import.meta.url));
  expect(execFileSync(process.execPath, [example], { encoding: 'utf8' })).toMatch(/converged.*\nlambda 8\.483/);
});

test('an agent hears what each neighbour sent along their link in the round before', () => {
  const heard = [];
  runWith({
    start: () => ({ updates: 0 }),
    update(agent, state, inbox) {
      state.updates++;
      heard.push(inbox.map(({ lambda, mismatch }) => [lambda, mismatch]));
    },
    message: ({ loadMW }, { updates }, link) => ({ lambda: loadMW + updates, mismatch: link }),
  });
  expect(heard).toEqual([
    [[20, 0]],
    [
      [10, 0],
      [30, 0],
    ],
    [[20, 1]],
  ]);
});

test('an assigned output is held within the limits', () => {
  expect(outputsOf(runWith({ update: (agent) => (agent.outputMW = 1e6) }))).toEqual([100, 100, 100]);
});

test("a rule's gains join the derived ones and are recorded", () => {
  expect(runWith({ gains: { pull: 2 } }).settings).toMatchObject({
    rule: 'idle',
    gains: { pull: 2, epsilon: expect.any(Number) },
  });
});

test('agreeing on a price in balance is not convergence unless the outputs follow it', () => {
  const result = runWith({ update: (agent) => (agent.lambda = 10.4) }, { maxRounds: 5 });
  expect(result).toMatchObject({ status: 'max-rounds', lambdaSpread: 0, imbalanceMW: 0 });
});

test.each([1e30, NaN])('a price of %d is divergence', (price) => {
  expect(runWith({ update: (agent) => (agent.lambda = price) }, { maxRounds: 50 }).status).toBe('diverged');
});

test.each(['start', 'update', 'message'])('a rule without its %s is refused', (part) => {
  expect(() => defineRule({ ...idle, [part]: undefined })).toThrow(InputError);
});
