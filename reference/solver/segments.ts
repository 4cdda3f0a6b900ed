import type { Basis, ModelData } from 'highs';
import { ConvergenceError } from '../../grid/errors.js';
import { LIMITS } from '../../grid/limits.js';
import { clamp, tabulate } from '../../grid/numbers.js';
import { runHighs, type Stopping } from './highs.js';
import { withoutAnswer, type Model, type Solution, type Variable } from './model.js';
import { matrixOf } from './program.js';

/** Where the segments on each side of the centre end, in steps. The last runs on to the variable's limit. */
const ENDS = [0, 1, 2, 4, Infinity];
const PER_SIDE = ENDS.length - 1;
const SHRINK = 4;
const STEEPEST = 1e15;
/** Variables that rows tie together can crawl, each holding the others back. Past this, one that moves keeps its step. */
const USUAL_PASSES = 25;
const MOST_PASSES = 200;

const isCurved = ({ convex, min, max }: Variable) => convex !== undefined && min < max;

/** Each convex cost as straight segments, short near a centre and longer away from it. A column is a move from the centre. */
class Segments {
  private readonly first = [0];
  private readonly matrix: ModelData['matrix'];
  private readonly step: Float64Array;
  private anyRanOut = false;
  readonly centre: Float64Array;
  /** The solver's tolerances are absolute, so small costs are multiplied by this. */
  readonly scale: number;

  constructor(private readonly model: Model) {
    const { variables, rows } = model;
    variables.forEach((variable, j) => this.first.push(this.first[j] + (isCurved(variable) ? 2 * PER_SIDE : 1)));
    this.matrix = matrixOf(rows, [...this.first, this.first[variables.length] + 1]);
    this.centre = Float64Array.from(variables, ({ near = 0, min, max }) => clamp(near, min, max));
    this.step = Float64Array.from(variables, ({ min, max }) => Math.min((max - min) / 8, 1000));
    const slopes = variables.map(({ cost, convex }, j) =>
      convex ? Math.abs(cost + convex.slopeAt(this.centre[j])) : 0,
    );
    const sizes = Float64Array.from(slopes.filter((slope) => slope > 0)).sort();
    this.scale = clamp(10 / (sizes[sizes.length >> 1] ?? 10), 1, 1e6);
  }

  program(pass: number): ModelData {
    const { model, matrix, centre, step, first, scale } = this;
    const { numCols, numRows } = matrix;
    const [colCost, colLower, colUpper] = [0, 0, 0].map(() => new Float64Array(numCols));
    model.variables.forEach((variable, j) => {
      const { min, max, cost, convex } = variable;
      let column = first[j];
      if (!isCurved(variable)) {
        [colCost[column], colLower[column], colUpper[column]] = [scale * cost, min - centre[j], max - centre[j]];
        return;
      }
      const [low, high] = [Math.max(min, -LIMITS.megawatts), Math.min(max, LIMITS.megawatts)];
      for (const side of [-1, 1]) {
        for (let k = 0; k < PER_SIDE; k++, column++) {
          const from = clamp(centre[j] + side * ENDS[k] * step[j], low, high);
          const to = clamp(centre[j] + side * ENDS[k + 1] * step[j], low, high);
          colCost[column] = clamp(scale * (cost + convex!.slopeAt((from + to) / 2)), -STEEPEST, STEEPEST);
          (side < 0 ? colLower : colUpper)[column] = to - from;
        }
      }
    });
    // From a basis that looks all but optimal, HiGHS takes the primal simplex, which is 25 times slower here.
    // A last column in no row, whose cost changes sign at every pass, keeps it on the dual.
    [colCost[numCols - 1], colUpper[numCols - 1]] = [(-1) ** pass, 1];
    const atCentre = model.rows.map(({ terms }) => terms.reduce((total, term) => total + term[0] * centre[term[1]], 0));
    const rowLower = tabulate(numRows, (r) => model.rows[r].min - atCentre[r]);
    const rowUpper = tabulate(numRows, (r) => model.rows[r].max - atCentre[r]);
    return { numCols, numRows, colCost, colLower, colUpper, rowLower, rowUpper, matrix };
  }

  /** Moves the centres, and shortens the steps of those that stayed near. Returns whether all have come to rest. */
  recentre(moves: Float64Array, pass: number): boolean {
    const { centre, step, first } = this;
    let atRest = true;
    const mayCrawl = pass >= USUAL_PASSES && this.anyRanOut;
    this.anyRanOut = false;
    this.model.variables.forEach((variable, j) => {
      let move = 0;
      for (let column = first[j]; column < first[j + 1]; column++) move += moves[column];
      centre[j] = clamp(centre[j] + move, variable.min, variable.max);
      if (!isCurved(variable)) return;
      const finest = finestStep(variable, centre[j], step[j], this.scale);
      const ranOut = Math.abs(move) > 0.99 * ENDS[PER_SIDE - 1] * step[j];
      if (ranOut || step[j] > 2 * finest) atRest = false;
      this.anyRanOut ||= ranOut;
      if (ranOut) step[j] = Math.abs(move) / 2;
      else if (!mayCrawl || Math.abs(move) < step[j] / 2) step[j] = Math.max(step[j] / SHRINK, finest);
    });
    return atRest;
  }
}

/** The shortest step whose length, and whose change of slope, still stand clear of the solver's tolerances. */
function finestStep({ convex, cost, min, max }: Variable, x: number, step: number, scale: number): number {
  const [low, high] = [Math.max(x - step, min), Math.min(x + step, max)];
  const curvature = (convex!.slopeAt(high) - convex!.slopeAt(low)) / (high - low);
  const leastRise = 1e-8 / scale + 1e-12 * Math.abs(cost + convex!.slopeAt(x));
  return Math.max(1e-7, 1e-10 * Math.abs(x), curvature > 0 ? Math.min(leastRise / curvature, step) : step);
}

/**
 * Minimises convex costs by linear programs on ever shorter segments round the last answer. HiGHS's own quadratic
 * solver takes no other curve, and stalls where thousands of variables are free or many costs are straight.
 */
export async function solveBySegments(model: Model, stopping: Stopping): Promise<Solution> {
  const segments = new Segments(model);
  const values = segments.centre;
  let basis: Basis | undefined;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const linear = await runHighs(segments.program(pass), stopping, basis);
    if (linear.status !== 'optimal') {
      const none = withoutAnswer(linear.status);
      return linear.status === 'time-limit' && pass > 0 ? { ...none, values, cost: model.costOf(values) } : none;
    }
    basis = linear.basis;
    if (!segments.recentre(linear.values, pass)) continue;
    const cost = model.costOf(values);
    return { status: 'optimal', values, duals: linear.duals.map((dual) => dual / segments.scale), cost, bound: cost };
  }
  throw new ConvergenceError(`the solver did not settle in ${MOST_PASSES} passes`);
}
