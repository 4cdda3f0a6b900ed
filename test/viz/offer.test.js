import { expect, test } from 'vitest';
import { loadCase, run } from '../../index.js';
import { resolveSettings } from '../../viz/server/offer.js';

const upload = { name: 'units.csv', content: Buffer.from('id;c1;c2;Pmin;Pmax\nA;8;1,000;0;100\nB;9;2,000;20;200\n') };
const settings = { case: upload.name, rule: 'admm', topology: 'case', weights: 'metropolis', seed: 1 };

test.each([
  [undefined, 160],
  [90, 90],
])("a dropped table with no demand, under the command's %s, starts at %s MW", async (givenMW, demandMW) => {
  const offer = { grid: await loadCase('three-unit'), options: { demandMW: givenMW }, reading: { decimal: 'comma' } };
  const { grid, options } = await resolveSettings('run', settings, offer, upload);
  expect(grid.units[0].cost.c2).toBe(1);
  expect(run(grid, options)).toMatchObject({
    status: 'converged',
    demandMW,
    warnings: [expect.stringContaining('no demand')],
  });
});
