// Unit commitment over the built-in daily curve, with the default gap and time limit. Pass cases, or none for these.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { commit, loadCase, loadCurve } from 'gridaccord';
import { bestSeconds, round } from './measure.js';

/** A synthetic fleet in which every rule ties the periods. */
async function tied(size) {
  const units = (await loadCase(`synthetic:${size}`)).units.map((unit, i) => ({
    ...unit,
    minMW: Math.round(0.3 * unit.maxMW),
    rampUpMWPerHour: 0.3 * unit.maxMW,
    rampDownMWPerHour: 0.3 * unit.maxMW,
    initialMW: i % 4 === 0 ? 0 : Math.round(0.5 * unit.maxMW),
    startupCost: 200 + ((137 * i) % 900),
    minUpHours: 1 + (i % 6),
    minDownHours: 1 + (i % 5),
  }));
  return { name: `tied:${size}`, units };
}

async function standardCases() {
  const shared = ['case24_ieee_rts', 'case118', 'case_RTS_GMLC', 'case2383wp']
    .map((name) => join(import.meta.dirname, '../../shared/cases/matpower', `${name}.m`))
    .filter((file) => existsSync(file));
  if (shared.length === 0) console.error('Skipping the MATPOWER cases: they are not in ../shared/cases.');
  const ramped = join(import.meta.dirname, '../examples/cases/dispatch/twelve-unit-ramps.json');
  return Promise.all([...['twelve-unit', ramped, ...shared].map((name) => loadCase(name)), ...[10, 40, 100].map(tied)]);
}

const given = process.argv.slice(2);
const grids = given.length > 0 ? await Promise.all(given.map((name) => loadCase(name))) : await standardCases();
const curve = await loadCurve('daily');
const rows = [];
for (const grid of grids) {
  let result;
  const seconds = await bestSeconds(async () => (result = await commit(grid, { curve })), 1);
  const { status, totalCost, gap } = result;
  rows.push({
    case: grid.name,
    units: grid.units.length,
    status,
    cost: Math.round(totalCost),
    gap: round(gap),
    seconds: round(seconds),
  });
}
console.table(rows);
