import { expect, test } from 'vitest';
import { InputError, dispatch, loadCase, run } from '../../index.js';
import { smallCase } from '../arbitraries.js';

const withUnit = (unit) => smallCase(50, [{}, unit]);

test.each([
  ['a concave quadratic cost', withUnit({ cost: { c0: 0, c1: 10, c2: -0.01 } }), /"B".*concave/],
  [
    'a concave piecewise cost',
    withUnit({
      cost: {
        points: [
          [0, 0],
          [50, 900],
          [100, 1000],
        ],
      },
    }),
    /"B".*concave at 50 MW/,
  ],
  [
    'a quartic that is concave only mid-range',
    withUnit({ cost: { coefficients: [0, 10, 1.4, -0.02, 1e-4] } }),
    /"B".*concave at 50 MW/,
  ],
  [
    'cost points out of order',
    withUnit({
      cost: {
        points: [
          [50, 0],
          [20, 900],
        ],
      },
    }),
    /"B".*point 2/,
  ],
  ['a coefficient that is no number', withUnit({ cost: { c0: 0, c1: NaN, c2: 0 } }), /"B".*c1/],
  ['minMW above maxMW', withUnit({ minMW: 120 }), /"B".*minMW \(120\) is above maxMW \(100\)/],
  ['an id used twice', withUnit({ id: 'A' }), /"A".*twice/],
  ['a link to an unknown unit', smallCase(50, [{}, {}], { links: [['A', 'Z']] }), /unknown unit "Z"/],
  ['an empty fleet', smallCase(50, []), /no units/],
])('%s is refused by name', (_, grid, message) => {
  for (const solve of [dispatch, run]) {
    expect(() => solve(grid)).toThrow(InputError);
    expect(() => solve(grid)).toThrow(message);
  }
});

test('a polynomial need only be convex between the limits', () => {
  const cost = { coefficients: [0, 10, 0.4, -0.001] };
  expect(dispatch(withUnit({ cost })).status).toBe('optimal');
  expect(() => dispatch(withUnit({ cost, maxMW: 200 }))).toThrow(/concave/);
});

test('a piecewise cost dented by rounding is taken with a warning', () => {
  const { warnings } = dispatch(
    withUnit({
      cost: {
        points: [
          [0, 0],
          [50, 500.01],
          [100, 1000],
        ],
      },
    }),
  );
  expect(warnings).toEqual([expect.stringMatching(/B is very slightly concave/)]);
});

test('a missing file is refused by name', async () => {
  await expect(loadCase('absent.m')).rejects.toThrow(InputError);
  await expect(loadCase('absent.m')).rejects.toThrow(/absent\.m/);
});

test('a synthetic fleet depends on its seed alone', async () => {
  const unitsOf = async (seed) => (await loadCase('synthetic:20', { seed })).units;
  expect(await unitsOf(3)).toEqual(await unitsOf(3));
  expect(await unitsOf(3)).not.toEqual(await unitsOf(4));
});
