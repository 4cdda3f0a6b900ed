import { expect, test } from 'vitest';
// From the build, where the report's styles are bundled.
import { expansionReport } from '../../dist/viz/expansion/report.js';
import { compareExpansions, expand } from '../../reference/expand/expand.js';
import { SAVED_SIZE } from '../../viz/charts/chart.js';
import { ACCENT, MUTED } from '../../viz/charts/theme.js';
import { boundsChart } from '../../viz/expansion/bounds.js';
import { networkChart } from '../../viz/expansion/network.js';
import { placesOf } from '../../viz/expansion/places.js';
import { corridor, example } from '../reference/expand-support.js';

test('the network has a line for each circuit, and each flow written on it', async () => {
  const result = await expand(example('garver-fixed-dispatch'));
  const svg = networkChart(result, placesOf([result])[0], 'network', 'Network').svg(SAVED_SIZE);
  const lines = (colour) => svg.match(/<line [^>]*>/g).filter((line) => line.includes(colour));
  expect([lines(MUTED).length, lines(ACCENT).length]).toEqual([6, 7]);
  for (const label of ['357 (+4)', '187 (+1)', '188 (+2)', '62']) expect(svg).toContain(`>${label}<`);
  expect(boundsChart(result, 'bounds', 'Bounds').rows().at(-1)).toMatchObject({ lowerBound: 200, upperBound: 200 });
});

test('scenarios on the same buses are drawn in the same places', async () => {
  const { scenarios } = await compareExpansions(['garver-150kv', 'garver-5bus', 'garver-redispatch'].map(example));
  const [first, second, third] = placesOf(scenarios);
  expect(second).toHaveLength(5);
  expect(third).toEqual(first);
});

test('names stay text, and the oddest networks can be drawn', async () => {
  const name = '<script>alert(1)</script>';
  const buses = [{ id: name, capacityMW: 200 }, { id: 2, loadMW: 150 }, { id: 3 }];
  const twins = { name, buses, corridors: [corridor(name, 2), corridor(2, name)] };
  const lone = { name, buses: [{ id: name, loadMW: 5 }], corridors: [] };
  for (const cases of [[twins], [lone], [twins, lone]]) {
    const page = expansionReport(await compareExpansions(cases)).replace(/href="[^"]*"/g, '');
    expect(page).toContain('&#60;script&#62;');
    expect(page).not.toMatch(/<script|NaN|undefined|Infinity/);
  }
});
