import { InputError, within } from '../../errors.js';
import { checkNumber, type Range } from '../../limits.js';
import type { Script } from './statements.js';
import type { Matrix } from './values.js';

/** One row of a MATPOWER table, read by column name. */
export class Row<Column extends string> {
  constructor(
    private readonly table: string,
    private readonly columns: Record<Column, number>,
    private readonly matrix: Matrix,
    readonly index: number,
  ) {}

  get place(): string {
    const line = this.matrix.lines?.[this.index];
    return `${line ? `line ${line}: ` : ''}${this.table} row ${this.index + 1}`;
  }

  /** The values from `column` to the end of the row. */
  from(column: Column): number[] {
    const { data, columns } = this.matrix;
    return data.slice(this.index * columns + this.columns[column] - 1, (this.index + 1) * columns);
  }

  /** A finite number; 0 for a column that the table does not have. */
  get(column: Column, range?: Range): number {
    const value = this.raw(column);
    if (Number.isFinite(value) && !range) return value;
    return within(this.place, () => checkNumber(column, value, range));
  }

  /** A number that may be Inf. */
  limit(column: Column): number {
    return Number.isNaN(this.raw(column)) ? this.get(column) : this.raw(column);
  }

  raw(column: Column): number {
    const { data, columns } = this.matrix;
    return this.columns[column] > columns ? 0 : data[this.index * columns + this.columns[column] - 1];
  }

  fail(message: string): never {
    throw new InputError(`${this.place}: ${message}`);
  }
}

/** The rows of a table that must reach at least to the column `last`. */
export function rowsOf<Column extends string>(
  script: Script,
  table: string,
  columns: Record<Column, number>,
  last: NoInfer<Column>,
): Row<Column>[] {
  const matrix = script.fields.get(table);
  if (typeof matrix !== 'object') {
    const found = matrix === undefined ? 'is missing' : 'is not a table of numbers';
    throw new InputError(`${table} ${found}; expected a MATPOWER version 2 case with baseMVA, bus, gen and branch`);
  }
  const rows = Array.from({ length: matrix.rows }, (_, index) => new Row(table, columns, matrix, index));
  if (matrix.columns < columns[last])
    rows[0]?.fail(`found ${matrix.columns} columns; expected at least ${columns[last]}`);
  return rows;
}
