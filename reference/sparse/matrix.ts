import { groupIndices } from '../../grid/numbers.js';

/** Where a square matrix has entries: column j's are `start[j]` up to `start[j + 1]`, in the rows `row`. */
export interface Pattern {
  size: number;
  start: Int32Array;
  row: Int32Array;
}

/**
 * The pattern of the entries (rows[k], columns[k]), and the slot of each in an array of values.
 * Repeated entries share a slot, so a matrix is filled, and refilled, by `values[slot[k]] += x`.
 */
export function compress(
  size: number,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
): Pattern & { slot: Int32Array } {
  const start = new Int32Array(size + 1);
  const row = new Int32Array(rows.length);
  const slot = new Int32Array(rows.length);
  const latest = new Int32Array(size).fill(-1);
  let count = 0;
  groupIndices(columns, size).forEach((entries, column) => {
    for (let e = 0; e < entries.length; e++) {
      const i = rows[entries[e]];
      if (latest[i] < start[column]) row[(latest[i] = count++)] = i;
      slot[entries[e]] = latest[i];
    }
    start[column + 1] = count;
  });
  return { size, start, row: row.subarray(0, count), slot };
}

/** The values of a compressed matrix, from one value for each entry that was passed to `compress`. */
export function gather({ row, slot }: ReturnType<typeof compress>, entries: ArrayLike<number>): Float64Array {
  const values = new Float64Array(row.length);
  for (let k = 0; k < slot.length; k++) values[slot[k]] += entries[k];
  return values;
}
