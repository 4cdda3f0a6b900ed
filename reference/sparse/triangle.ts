/** The entries off the diagonal of a triangular factor, by columns, growing as they are found. */
export class Triangle {
  readonly start: Int32Array;
  row: Int32Array;
  value: Float64Array;
  count = 0;

  constructor(size: number, capacity: number) {
    this.start = new Int32Array(size + 1);
    this.row = new Int32Array(capacity + 1);
    this.value = new Float64Array(capacity + 1);
  }

  push(row: number, value: number): void {
    if (this.count === this.row.length) {
      const [rows, values] = [new Int32Array(2 * this.count), new Float64Array(2 * this.count)];
      rows.set(this.row);
      values.set(this.value);
      [this.row, this.value] = [rows, values];
    }
    this.row[this.count] = row;
    this.value[this.count++] = value;
  }

  /** x -= factor * column */
  subtract(column: number, factor: number, x: Float64Array): void {
    if (factor === 0) return;
    const { row, value, start } = this;
    for (let p = start[column], end = start[column + 1]; p < end; p++) x[row[p]] -= factor * value[p];
  }

  dot(column: number, x: Float64Array): number {
    const { row, value, start } = this;
    let total = 0;
    for (let p = start[column], end = start[column + 1]; p < end; p++) total += value[p] * x[row[p]];
    return total;
  }
}
