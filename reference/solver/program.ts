import type { ModelData } from 'highs';
import { tabulate } from '../../grid/numbers.js';
import type { Model, Row } from './model.js';

/** The rows as a sparse matrix, in which variable j fills the columns from `first[j]` up to `first[j + 1]`. */
export function matrixOf(rows: readonly Row[], first: ArrayLike<number>): ModelData['matrix'] {
  const [starts, indices, values]: number[][] = [[0], [], []];
  for (const { terms } of rows) {
    const merged = new Map<number, number>();
    for (const [coefficient, j] of terms) merged.set(j, (merged.get(j) ?? 0) + coefficient);
    for (const [j, coefficient] of merged) {
      for (let column = first[j]; coefficient !== 0 && column < first[j + 1]; column++) {
        indices.push(column);
        values.push(coefficient);
      }
    }
    starts.push(indices.length);
  }
  return {
    format: 'csr',
    numRows: rows.length,
    numCols: first[first.length - 1],
    starts: Int32Array.from(starts),
    indices: Int32Array.from(indices),
    values: Float64Array.from(values),
  };
}

/** A model with no convex costs, as HiGHS takes it. */
export function linearProgram({ variables, rows, fixedCost }: Model): ModelData {
  const hasIntegers = variables.some(({ integer }) => integer);
  return {
    numCols: variables.length,
    numRows: rows.length,
    offset: fixedCost,
    colCost: variables.map(({ cost }) => cost),
    colLower: variables.map(({ min }) => min),
    colUpper: variables.map(({ max }) => max),
    rowLower: rows.map(({ min }) => min),
    rowUpper: rows.map(({ max }) => max),
    matrix: matrixOf(
      rows,
      tabulate(variables.length + 1, (j) => j),
    ),
    ...(hasIntegers && { integrality: Int32Array.from(variables, ({ integer }) => Number(integer)) }),
  };
}
