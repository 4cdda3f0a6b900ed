// Expansion time by each method, once the solver is warm. Pass case files, or none for the examples and two harder cases.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { compareExpansions, loadExpansion } from 'gridaccord';
import { bestSeconds, round } from './measure.js';

const folder = join(import.meta.dirname, '../examples/cases/expansion');
const given = process.argv.slice(2);
const files = given.length > 0 ? given : readdirSync(folder).map((name) => join(folder, name));
const cases = await Promise.all(files.map((file) => loadExpansion(file)));

const grown = ({ name, buses, corridors }, factor, maxNew) => ({
  name: `${name}, loads x${factor}, ${maxNew} new`,
  buses: buses.map((bus) => ({ ...bus, loadMW: factor * bus.loadMW, capacityMW: factor * bus.capacityMW })),
  corridors: corridors.map((corridor) => ({ ...corridor, maxNew })),
});
if (given.length === 0) {
  const stressed = cases.find(({ name }) => name === 'ieee14-s1');
  cases.push(grown(stressed, 1.3, 3), grown(stressed, 2, 5));
}

for (const method of ['benders', 'milp']) await compareExpansions([cases[0]], { method, timeLimitSeconds: 5 });
const rows = [];
for (const grid of cases) {
  for (const model of ['dc', 'transport']) {
    const row = { case: grid.name, model };
    for (const method of ['benders', 'milp']) {
      let result;
      const solve = async () =>
        ([result] = (await compareExpansions([grid], { model, method, timeLimitSeconds: 60 })).scenarios);
      row[`${method} (s)`] = round(await bestSeconds(solve, 1));
      row[method] = result.status === 'optimal' ? result.totalCost : result.status;
      row.iterations ??= result.iterations.length;
    }
    rows.push(row);
  }
}
console.table(rows);
