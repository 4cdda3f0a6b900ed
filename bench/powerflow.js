// Power flow time after loading. Pass MATPOWER files, or none for the large cases in ../shared/cases.
import { loadNetwork, powerFlow } from 'gridaccord';
import { bestSeconds, matpowerFiles, round } from './measure.js';

const files = matpowerFiles('case2383wp', 'pglib_opf_case2312_goc', 'case1354pegase', 'case118');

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
