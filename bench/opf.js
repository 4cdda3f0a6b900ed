// Optimal power flow time after loading. Pass MATPOWER files, or none for some in ../shared/cases.
import { loadCase, opf } from 'gridaccord';
import { bestSeconds, matpowerFiles, round } from './measure.js';

const MOST_SLP_BUSES = 500;

const rows = [];
for (const file of matpowerFiles('case118', 'pglib_opf_case500_goc', 'case2383wp', 'pglib_opf_case2312_goc')) {
  const grid = await loadCase(file);
  for (const method of ['interior-point', 'dc', 'slp']) {
    if (method === 'slp' && grid.network.buses.length > MOST_SLP_BUSES) continue;
    let result;
    const solve = async () => (result = await opf(grid, method === 'dc' ? { model: 'dc' } : { method }));
    const [first, best] = [await bestSeconds(solve, 1), await bestSeconds(solve, 3)];
    const { status, totalCost, iterations } = result;
    rows.push({
      case: grid.name,
      method,
      status,
      totalCost,
      iterations: iterations.length,
      'first (s)': round(first),
      'best (s)': round(best),
    });
  }
}
console.table(rows);
