import { indices } from '../../grid/numbers.js';
import { SparseLU } from '../sparse/lu.js';
import { compress } from '../sparse/matrix.js';
import type { Program } from './program.js';

/** Variables and equalities that are best eliminated together, by labels from 0. Those without a label stand alone. */
export interface Blocks {
  variables: number[];
  rows: number[];
}

/** Keeps the matrix regular where a variable has no effect, or an equality repeats others. */
const REGULARISATION = 1e-11;

/** The slope of the slope, which this difference gives exactly up to a cubic. */
const curvatureOf = (slopeAt: (x: number) => number, x: number) =>
  Math.max((slopeAt(x + 1e-4) - slopeAt(x - 1e-4)) / 2e-4, 0);

/**
 * The matrix of an interior-point step, with the inequalities folded in:
 *
 *   [ H + J' D J   E' ]     H the Lagrangian's Hessian, D a stiffness for each inequality,
 *   [ E            0  ]     J and E the Jacobians of the inequalities and the equalities
 */
export class NewtonSystem {
  private readonly pattern: ReturnType<typeof compress>;
  private readonly values: Float64Array;
  private readonly hessian: Float64Array;
  private readonly lu: SparseLU;
  private readonly residual: Float64Array;

  constructor(
    private readonly program: Program,
    private readonly equalities: Int32Array,
    private readonly inequalities: Int32Array,
    blocks: Blocks,
  ) {
    const { size, start, column, curves, model } = program;
    const order = size + equalities.length;
    const rows = curves.hessian.rows.concat([...indices(order)]);
    const columns = curves.hessian.columns.concat([...indices(order)]);
    const add = (row: number, column: number) => (rows.push(row), columns.push(column));
    equalities.forEach((r, e) => {
      for (let k = start[r]; k < start[r + 1]; k++) {
        add(size + e, column[k]);
        add(column[k], size + e);
      }
    });
    for (const r of inequalities) {
      for (let k = start[r]; k < start[r + 1]; k++) {
        for (let l = start[r]; l < start[r + 1]; l++) add(column[k], column[l]);
      }
    }
    let unused = blocks.variables.reduce((most, label) => Math.max(most, label + 1), 0);
    const ofRow = (r: number) => (r < model.rows.length ? blocks.rows[r] : blocks.variables[r - model.rows.length]);
    const blockOf = indices(order).map(
      (k) => (k < size ? blocks.variables[k] : ofRow(equalities[k - size])) ?? unused++,
    );
    this.pattern = compress(order, rows, columns);
    this.values = new Float64Array(this.pattern.row.length);
    this.hessian = new Float64Array(curves.hessian.rows.length);
    this.residual = new Float64Array(order);
    this.lu = new SparseLU(this.pattern, { blockOf, threshold: 1e-6 });
  }

  /** `weights` and `stiffness` are by row; `damping` is added along H's diagonal. False if the matrix is singular. */
  factor(x: Float64Array, weights: Float64Array, stiffness: Float64Array, damping: number): boolean {
    const { program, hessian, values } = this;
    const { start, slopes, model } = program;
    const { slot } = this.pattern;
    let at = 0;
    values.fill(0);
    program.curves.curvature(x, weights, hessian);
    for (; at < hessian.length; at++) values[slot[at]] += hessian[at];
    model.variables.forEach(({ convex }, j) => {
      values[slot[at++]] += REGULARISATION + damping + (convex ? curvatureOf(convex.slopeAt, x[j]) : 0);
    });
    for (let e = 0; e < this.equalities.length; e++) values[slot[at++]] -= REGULARISATION;
    for (const r of this.equalities) {
      for (let k = start[r]; k < start[r + 1]; k++) values[slot[at++]] = values[slot[at++]] = slopes[k];
    }
    for (const r of this.inequalities) {
      for (let k = start[r]; k < start[r + 1]; k++) {
        for (let l = start[r]; l < start[r + 1]; l++) values[slot[at++]] += stiffness[r] * slopes[k] * slopes[l];
      }
    }
    return this.lu.factor(values);
  }

  /** Overwrites the right-hand side with the solution. Pivots chosen for sparsity call for one refinement. */
  solve(b: Float64Array): void {
    const { values, residual, lu } = this;
    const { size, start, row } = this.pattern;
    residual.set(b);
    lu.solve(b);
    for (let j = 0; j < size; j++) for (let p = start[j]; p < start[j + 1]; p++) residual[row[p]] -= values[p] * b[j];
    lu.solve(residual);
    for (let j = 0; j < size; j++) b[j] += residual[j];
  }

  /** The curvature of `H + J' D J` along a step's variables, for each unit of their length squared. */
  curvatureAlong(step: Float64Array): number {
    const { start, row } = this.pattern;
    const { size } = this.program;
    let [total, squared] = [0, 0];
    for (let j = 0; j < size; j++) {
      squared += step[j] * step[j];
      for (let p = start[j]; p < start[j + 1]; p++) if (row[p] < size) total += step[row[p]] * this.values[p] * step[j];
    }
    return squared === 0 ? 0 : total / squared;
  }
}
