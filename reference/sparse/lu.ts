import { indices } from '../../grid/numbers.js';
import type { Pattern } from './matrix.js';
import { blockOrder, minimumDegreeOrder } from './ordering.js';
import { Reach } from './reach.js';
import { Triangle } from './triangle.js';

export interface LUOptions {
  /** The pivot comes from the diagonal block while it is at least this fraction of the largest candidate. Default 0.001. */
  threshold?: number;
  /**
   * The block of each unknown and its equation, numbered from 0. Default: one each. Where the diagonal has zeros, a block
   * that holds each multiplier with the variables it governs lets rows be swapped at no cost in fill.
   */
  blockOf?: Int32Array;
  /** The order in which to eliminate the columns. Default: minimum degree. */
  order?: Int32Array;
}

/**
 * P S A Q = L U for matrices of one pattern, by Gilbert and Peierls's left-looking method.
 * S scales each row to a largest entry of 1, Q keeps the factors sparse, and P is threshold partial pivoting.
 */
export class SparseLU {
  private readonly order: Int32Array;
  private readonly blockOf: Int32Array;
  private readonly threshold: number;
  private readonly lower: Triangle;
  private readonly upper: Triangle;
  private readonly pivots: Float64Array;
  private readonly rowScale: Float64Array;
  private readonly work: Float64Array;
  /** The step at which each row is the pivot. */
  private readonly stepOf: Int32Array;
  private factored = false;

  constructor(
    private readonly pattern: Pattern,
    { threshold = 0.001, blockOf, order }: LUOptions = {},
  ) {
    const { size, row } = pattern;
    this.order = order ?? (blockOf ? blockOrder(pattern, blockOf) : minimumDegreeOrder(pattern));
    this.blockOf = blockOf ?? indices(size);
    this.threshold = threshold;
    [this.lower, this.upper] = [0, 1].map(() => new Triangle(size, row.length));
    [this.pivots, this.rowScale, this.work] = [0, 1, 2].map(() => new Float64Array(size));
    this.stepOf = new Int32Array(size);
  }

  /** The number of entries in both factors. */
  get entries(): number {
    return this.lower.count + this.upper.count + this.pattern.size;
  }

  /** Factors the matrix with these values, keeping the last pivots if they are still sound. False if it is singular. */
  factor(values: Float64Array): boolean {
    this.factored = this.scaleRows(values) && ((this.factored && this.refactor(values)) || this.factorAfresh(values));
    return this.factored;
  }

  /** Overwrites b with the x of A x = b. */
  solve(b: Float64Array): Float64Array {
    const { lower, upper, pivots, order, stepOf, rowScale, work: x } = this;
    for (let i = 0; i < x.length; i++) x[stepOf[i]] = b[i] / rowScale[i];
    for (let k = 0; k < x.length; k++) lower.subtract(k, x[k], x);
    for (let k = x.length - 1; k >= 0; k--) upper.subtract(k, (b[order[k]] = x[k] / pivots[k]), x);
    return b;
  }

  /** Overwrites b with the x of A' x = b. */
  solveTransposed(b: Float64Array): Float64Array {
    const { lower, upper, pivots, order, stepOf, rowScale, work: x } = this;
    for (let k = 0; k < x.length; k++) x[k] = (b[order[k]] - upper.dot(k, x)) / pivots[k];
    for (let k = x.length - 1; k >= 0; k--) x[k] -= lower.dot(k, x);
    for (let i = 0; i < x.length; i++) b[i] = x[stepOf[i]] / rowScale[i];
    return b;
  }

  private scaleRows(values: Float64Array): boolean {
    const { row } = this.pattern;
    const scale = this.rowScale.fill(0);
    for (let p = 0; p < row.length; p++) scale[row[p]] = Math.max(scale[row[p]], Math.abs(values[p]));
    return scale.every((largest) => largest > 0 && largest < Infinity);
  }

  private factorAfresh(values: Float64Array): boolean {
    const { pattern, lower, upper, pivots, order, blockOf, rowScale } = this;
    const { size, start, row } = pattern;
    const x = this.work.fill(0);
    const stepOf = this.stepOf.fill(-1);
    const reach = new Reach(pattern, lower, stepOf);
    const { rows } = reach;
    // A column whose diagonal row is taken inherits the row that the taker passed over, so a swap disturbs only the two.
    const diagonalOf = indices(size);
    const columnOf = diagonalOf.slice();
    lower.count = upper.count = 0;
    for (let k = 0; k < size; k++) {
      const column = order[k];
      const top = reach.find(column);
      for (let p = start[column]; p < start[column + 1]; p++) x[row[p]] = values[p] / rowScale[row[p]];
      let pivotRow = -1;
      let largest = 0;
      let nearRow = -1;
      let largestNear = 0;
      for (let t = top; t < size; t++) {
        const i = rows[t];
        if (stepOf[i] >= 0) {
          upper.push(stepOf[i], x[i]);
          lower.subtract(stepOf[i], x[i], x);
          continue;
        }
        const magnitude = Math.abs(x[i]);
        if (magnitude > largest) [largest, pivotRow] = [magnitude, i];
        if (magnitude > largestNear && blockOf[columnOf[i]] === blockOf[column])
          [largestNear, nearRow] = [magnitude, i];
      }
      if (!(largest > 0 && largest < Infinity)) return false;
      if (nearRow >= 0 && largestNear >= this.threshold * largest) pivotRow = nearRow;
      const diagonal = diagonalOf[column];
      columnOf[diagonal] = columnOf[pivotRow];
      diagonalOf[columnOf[diagonal]] = diagonal;
      stepOf[pivotRow] = k;
      pivots[k] = x[pivotRow];
      for (let t = top; t < size; t++) {
        if (stepOf[rows[t]] < 0) lower.push(rows[t], x[rows[t]] / pivots[k]);
        x[rows[t]] = 0;
      }
      lower.start[k + 1] = lower.count;
      upper.start[k + 1] = upper.count;
    }
    for (let p = 0; p < lower.count; p++) lower.row[p] = stepOf[lower.row[p]];
    return true;
  }

  /** The same arithmetic on the known patterns of L and U, with no search. False once a pivot has become too small. */
  private refactor(values: Float64Array): boolean {
    const { lower, upper, pivots, order, stepOf, rowScale } = this;
    const { size, start, row } = this.pattern;
    const x = this.work.fill(0);
    const largestMultiplier = 10 / this.threshold;
    for (let k = 0; k < size; k++) {
      for (let p = start[order[k]]; p < start[order[k] + 1]; p++) x[stepOf[row[p]]] = values[p] / rowScale[row[p]];
      for (let p = upper.start[k]; p < upper.start[k + 1]; p++) {
        const step = upper.row[p];
        lower.subtract(step, (upper.value[p] = x[step]), x);
        x[step] = 0;
      }
      const pivot = (pivots[k] = x[k]);
      if (pivot === 0 || !Number.isFinite(pivot)) return false;
      x[k] = 0;
      for (let p = lower.start[k]; p < lower.start[k + 1]; p++) {
        if (!(Math.abs((lower.value[p] = x[lower.row[p]] / pivot)) <= largestMultiplier)) return false;
        x[lower.row[p]] = 0;
      }
    }
    return true;
  }
}
