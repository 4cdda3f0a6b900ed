import type { Basis } from 'highs';
import { clamp, tabulate } from '../../grid/numbers.js';
import { runHighs } from '../solver/highs.js';
import { Model, type Term } from '../solver/model.js';
import { linearProgram } from '../solver/program.js';
import type { Answer, Limits, Program } from './program.js';

const TOLERANCE = { violation: 1e-7, step: 1e-6, gain: 1e-5 };
/** Where a convex cost's straight segments end on each side, as shares of the variable's move limit. */
const SEGMENT_ENDS = [0, 1 / 16, 1 / 4, 1];
const [SHRINK, GROW] = [0.5, 1.5];
/** All limits are held under a ceiling that falls by this factor a step, so that the steps die away. */
const FADE = 0.9;
/** No limit falls below this share of its ceiling, so that variables that zigzag can still drift together. */
const FLOOR = 0.25;
const REOPENING = 0.2;
/** Under a higher ceiling, a cost's segments may be too coarse to show a gain. */
const FINE_SHARE = 0.003;
const LEAST_LIMIT = 1e-7;

interface Walk extends Pick<Answer, 'values' | 'duals'> {
  iterations: number;
  basis?: Basis;
}

/**
 * The linear program for a move from x, and the columns that make up each variable's move. Its shape is the same at every
 * point, so one basis can start the next.
 */
function linearise(program: Program, x: Float64Array, limit: Float64Array): { model: Model; columnsOf: number[][] } {
  const { start, column, slopes, values, min, max } = program;
  const model = new Model();
  const columnsOf = program.model.variables.map((variable, j) => {
    const { cost, convex } = variable;
    const reach = (share: number) => clamp(x[j] + share * limit[j], variable.min, variable.max) - x[j];
    if (!convex || limit[j] === Infinity)
      return [model.variable({ min: reach(-1), max: reach(1), cost: program.gradient[j] })];
    return [-1, 1].flatMap((side) =>
      SEGMENT_ENDS.slice(1).map((end, k) => {
        const [from, to] = [reach(side * SEGMENT_ENDS[k]), reach(side * end)];
        const slope = cost + convex.slopeAt(x[j] + (from + to) / 2);
        return model.variable({ min: Math.min(to - from, 0), max: Math.max(to - from, 0), cost: slope });
      }),
    );
  });
  program.model.rows.forEach((_, r) => {
    const terms: Term[] = [];
    for (let k = start[r]; k < start[r + 1]; k++)
      for (const part of columnsOf[column[k]]) terms.push([slopes[k], part]);
    model.between(min[r] - values[r], terms, max[r] - values[r]);
  });
  return { model, columnsOf };
}

/** Steps until the point is feasible and a step gains nothing. `share` of the widest limits is the most allowed at first. */
async function settle(
  program: Program,
  walk: Walk,
  widest: Float64Array,
  share: number,
  limits: Limits,
): Promise<Answer['status']> {
  const { variables } = program.model;
  const { values: x } = walk;
  const limit = widest.map((most) => share * most);
  let lastMove: Float64Array = new Float64Array(x.length);
  for (; walk.iterations < limits.maxIterations; share *= FADE) {
    const { model, columnsOf } = linearise(program, x, limit);
    const linear = await runHighs(linearProgram(model), { deadline: limits.deadline, gap: 0 }, walk.basis);
    if (linear.status !== 'optimal') return linear.status === 'time-limit' ? linear.status : 'stalled';
    Object.assign(walk, { basis: linear.basis, duals: linear.duals, iterations: walk.iterations + 1 });
    const move = tabulate(x.length, (j) => columnsOf[j].reduce((total, part) => total + linear.values[part], 0));
    move.forEach((distance, j) => {
      x[j] = clamp(x[j] + distance, variables[j].min, variables[j].max);
      const factor = distance * lastMove[j] < 0 ? SHRINK : Math.abs(distance) > 0.99 * limit[j] ? GROW : 1;
      const ceiling = share * widest[j];
      limit[j] = Math.max(clamp(factor * limit[j], FLOOR * ceiling, ceiling), LEAST_LIMIT);
    });
    lastMove = move;
    program.evaluate(x);
    const { cost, violation } = program;
    limits.onIteration({ cost, violation });
    if (violation <= TOLERANCE.violation && Math.abs(linear.cost) <= TOLERANCE.step * (1 + Math.abs(cost))) {
      if (share <= FINE_SHARE) return 'optimal';
      share /= 4;
    }
    if (performance.now() >= limits.deadline) return 'time-limit';
  }
  return 'max-iterations';
}

/**
 * A local minimum by successive linear programs. Each variable moves within a limit of its own, which shrinks when it
 * turns back and grows while it presses on. Limits may close short of the minimum, so they are opened again, to each
 * set of `widest` in turn, until none gains anything. The model needs priced slacks, so that every linear program has a solution.
 */
export async function successiveLinear(
  program: Program,
  start: Float64Array,
  widest: Float64Array[],
  limits: Limits,
): Promise<Answer> {
  const walk: Walk = { values: start.slice(), duals: new Float64Array(), iterations: 0 };
  let best: { cost: number; values: Float64Array; duals: Float64Array } | undefined;
  program.evaluate(walk.values);
  for (let pass = 0, idle = 0; ; pass++) {
    const status = await settle(program, walk, widest[pass % widest.length], best ? REOPENING : 1, limits);
    if (status !== 'optimal') return { ...(best ?? walk), status };
    const { cost } = program;
    const gain = (best?.cost ?? Infinity) - cost;
    if (!best || gain > 0) best = { cost, values: walk.values.slice(), duals: walk.duals };
    idle = gain <= TOLERANCE.gain * (1 + Math.abs(cost)) ? idle + 1 : 0;
    if (idle === widest.length) return { ...best, status };
  }
}
