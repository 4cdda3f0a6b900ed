import { expect, test } from 'vitest';
import { loadCase } from '../../index.js';
import { expectFeasible } from '../reference/opf-check.js';
import { gridaccord, json, root } from './command.js';

const SIX_BUS = 'examples/cases/network/six-bus.m';

test('the example holds line 1-4 to its rating', async () => {
  const result = await json('opf', SIX_BUS);
  expect(result).toMatchObject({
    code: 0,
    version: 1,
    status: 'optimal',
    settings: { model: 'ac', method: 'interior-point' },
  });
  expect(result.branches.filter(({ binding }) => binding)).toMatchObject([{ from: 1, to: 4 }]);
  expectFeasible(await loadCase(`${root}/${SIX_BUS}`), result);
});

test.each([
  ['--model', 'dc'],
  ['--method', 'slp'],
])('opf %s %s prints prices and the binding line', async (...flags) => {
  const { code, stdout } = await gridaccord('opf', SIX_BUS, ...flags);
  expect(code).toBe(0);
  expect(stdout).toMatch(/Price per MWh[^]*1-4 .* rating[^]*Highest price .* at bus 4/);
});

test('run --check-network lists the overload, and costs what opf does', async () => {
  const [{ code, networkCheck }, { totalCost }] = await Promise.all([
    json('run', SIX_BUS, '--check-network'),
    json('opf', SIX_BUS),
  ]);
  expect(code).toBe(0);
  expect(networkCheck).toMatchObject({ withinLimits: false, overloads: [{ from: 1, to: 4 }], opf: { totalCost } });
  expect((await gridaccord('run', SIX_BUS, '--check-network')).stdout).toMatch(/1 overloaded line[^]*1-4 /);
});

test('an infeasible case exits 4, and an unfinished one 3', async () => {
  expect(await json('opf', SIX_BUS, '--demand', 500)).toMatchObject({
    code: 4,
    reason: expect.stringMatching(/MW short of the load at bus 4/),
  });
  expect(await json('opf', SIX_BUS, '--demand', 600)).toMatchObject({
    code: 4,
    reason: expect.stringMatching(/capacity of 520 MW: 80 MW short/),
  });
  expect(await json('opf', SIX_BUS, '--max-iterations', 2)).toMatchObject({
    code: 3,
    status: 'max-iterations',
    gap: expect.any(Number),
  });
});

test.each([
  [['opf', 'twelve-unit'], /has no network/],
  [['run', 'twelve-unit', '--check-network'], /has no network/],
  [['opf', SIX_BUS, '--exports', '1:5'], /expected AREA=MW/],
  [['opf', SIX_BUS, '--interchange', 'scheduled'], /has one area/],
])('%j is bad usage', async (words, message) => {
  expect(await gridaccord(...words)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});
