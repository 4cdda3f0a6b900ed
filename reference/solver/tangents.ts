import { ConvergenceError } from '../../grid/errors.js';
import { runHighs, type Stopping } from './highs.js';
import { withoutAnswer, type Model, type Solution } from './model.js';
import { linearProgram } from './program.js';
import { solveBySegments } from './segments.js';

const FIRST_TANGENTS = 5;
const MOST_PASSES = 200;

/**
 * Integers and convex costs together, by outer approximation. Tangents under each cost give a choice of integers and
 * a bound; the best answer for that choice gives a true cost, and the places for the next tangents.
 */
export async function solveByTangents(model: Model, stopping: Stopping): Promise<Solution> {
  const outer = model.copy(() => ({ convex: undefined }));
  const cutters = model.variables.flatMap(({ convex, min, max }, j) => {
    if (!convex) return [];
    if (!Number.isFinite(max - min)) throw new RangeError('beside integers, a convex cost needs finite bounds');
    const height = outer.variable({ min: -Infinity, cost: 1 });
    const cut = (x: number) =>
      outer.atLeast(
        [
          [1, height],
          [-convex.slopeAt(x), j],
        ],
        convex.at(x) - convex.slopeAt(x) * x,
      );
    for (let k = 0; k < FIRST_TANGENTS; k++) cut(min + ((max - min) * k) / (FIRST_TANGENTS - 1));
    return [(values: Float64Array) => cut(values[j])];
  });

  const best = withoutAnswer('time-limit');
  const tried = new Set<string>();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const { status, values, bound } = await runHighs(linearProgram(outer), stopping);
    if (status === 'infeasible' || status === 'unbounded') return withoutAnswer(status);
    best.bound = Math.min(Math.max(best.bound, bound), best.cost);
    if (values.length === 0) return best;

    const whole = model.variables.map(({ integer }, j) => (integer ? Math.round(values[j]) : 0));
    // The tangents are exact at a choice already tried, so it can only come back as the best.
    if (tried.has(whole.join())) return { ...best, status };
    tried.add(whole.join());
    const fixed = model.copy(({ integer }, j) => (integer ? { min: whole[j], max: whole[j] } : { near: values[j] }));
    const exact = await solveBySegments(fixed, { ...stopping, deadline: Infinity });
    const found = exact.status === 'optimal' ? exact.values : values.slice(0, whole.length);
    const cost = model.costOf(found);
    if (cost < best.cost) Object.assign(best, { values: found, cost, bound: Math.min(best.bound, cost) });
    if (best.cost - best.bound <= stopping.gap * Math.abs(best.cost)) return { ...best, status: 'optimal' };
    if (status === 'time-limit') return best;
    for (const cutAt of cutters) cutAt(found);
  }
  throw new ConvergenceError(`the solver did not close its gap in ${MOST_PASSES} passes`);
}
