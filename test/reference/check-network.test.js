import { describe, expect, test } from 'vitest';
import { checkNetwork, dispatch, opf, run } from '../../index.js';
import { flat, outputsOf } from '../arbitraries.js';
import { expectClose } from '../support.js';
import { branch, bus, generator, network } from './networks.js';
import { caseOf, twoBuses } from './opf-cases.js';

describe('a network check', () => {
  test('keeps the dispatch of a second reference bus', async () => {
    const grid = twoBuses({ limitMVA: 60 });
    grid.network.buses[1].type = 'reference';
    expect((await checkNetwork(grid, dispatch(grid))).overloads).toHaveLength(1);
    expect((await opf(grid)).warnings).toEqual([expect.stringContaining('left free at bus 2')]);
  });

  test('finds the overload that the agents cause, and prices its relief', async () => {
    const grid = twoBuses({ limitMVA: 60 });
    const check = await checkNetwork(grid, run(grid));
    expect(check).toMatchObject({
      withinLimits: false,
      voltages: [],
      overloads: [{ from: 1, to: 2, fromMW: expect.closeTo(100, 2) }],
    });
    expectClose(check.opf.extraCost, 2000 - 20_000 * Math.sin(2 * Math.asin(0.03)), 1e-4);
  });

  test('lists a voltage out of range, and says when no dispatch can mend it', async () => {
    const buses = [bus(1, 'reference', { maxVoltage: 1 }), bus(2, 'load', { loadMVAr: 160, loadMW: 1e-6 })];
    const grid = caseOf(network(buses, [branch(0, 1)], [generator(0)]), [flat(10)]);
    const check = await checkNetwork(grid, dispatch(grid));
    expect(check.voltages).toEqual([{ bus: 2, voltage: expect.closeTo(0.8, 6), limit: 'min', limitVoltage: 0.9 }]);
    expect(check.opf).toMatchObject({ status: 'infeasible', extraCost: null });
  });

  test('falls back on DC flows where the dispatch has no AC solution', async () => {
    const grid = twoBuses({ reactance: 2, limitMVA: 40 });
    const result = dispatch(grid);
    expect(outputsOf(result)).toEqual([100, 0]);
    expect(await checkNetwork(grid, result)).toMatchObject({
      withinLimits: false,
      lossesMW: null,
      overloads: [{ loading: expect.closeTo(2.5) }],
      opf: { status: 'optimal' },
    });
  });
});
