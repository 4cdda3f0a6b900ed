// Power flow time after loading. Pass MATPOWER files, or none for the large cases in ../shared/cases.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { loadNetwork, powerFlow } from 'gridaccord';
import { bestSeconds, round } from './measure.js';

const shared = ['case2383wp', 'pglib_opf_case2312_goc', 'case1354pegase', 'case118'].map((name) =>
  join(import.meta.dirname, '../../shared/cases/matpower', `${name}.m`),
);
const files = process.argv.length > 2 ? process.argv.slice(2) : shared.filter((file) => existsSync(file));
if (files.length === 0) console.error('Skipping: the MATPOWER cases are not in ../shared/cases; pass some files.');

const rows = [];
for (const file of files) {
  const network = await loadNetwork(file);
  for (const method of ['newton', 'fdxb', 'fdbx', 'dc']) {
    let result;
    const solve = () => (result = powerFlow(network, { method }));
    const [first, best] = [await bestSeconds(solve, 1), await bestSeconds(solve, 5)];
    const { status, iterations } = result;
    rows.push({ case: network.name, method, status, iterations, 'first (s)': round(first), 'best (s)': round(best) });
  }
}
console.table(rows);
