import type { Network } from '../../grid/network.js';
import { compress, gather } from '../sparse/matrix.js';
import { branchEnds } from './branch-model.js';

/** The bus admittance matrix G + jB in per unit, by rows: bus i's entries are `start[i]` up to `start[i + 1]`, its own first. */
export interface Admittance {
  start: Int32Array;
  column: Int32Array;
  g: Float64Array;
  b: Float64Array;
}

export function admittanceMatrix({ buses, branches, baseMVA }: Network): Admittance {
  const [rows, columns, g, b]: number[][] = [[], [], [], []];
  const add = (row: number, column: number, conductance: number, susceptance: number) => {
    rows.push(row);
    columns.push(column);
    g.push(conductance);
    b.push(susceptance);
  };
  buses.forEach((bus, i) => add(i, i, bus.shuntMW / baseMVA, bus.shuntMVAr / baseMVA));
  for (const end of branches.flatMap(branchEnds)) {
    add(end.here, end.here, end.gSelf, end.bSelf);
    add(end.here, end.there, end.gMutual, end.bMutual);
  }
  const transposed = compress(buses.length, columns, rows);
  return { start: transposed.start, column: transposed.row, g: gather(transposed, g), b: gather(transposed, b) };
}
