import { maxAbs } from '../../grid/numbers.js';
import type { Blocks } from './newton-system.js';
import { Point, type Pace } from './point.js';
import type { Answer, Limits, Program } from './program.js';

/** A point within this many times the tolerances will do, if rounding keeps the method from any better. */
const ACCEPTABLE = 50;
/** The method gives up after this many iterations without a better point. */
const PATIENCE = 40;

/** A local minimum by a sparse primal-dual interior-point method. Costs and variables should be scaled to about 1. */
export function interiorPoint(
  program: Program,
  start: Float64Array,
  blocks: Blocks,
  pace: Pace,
  limits: Limits,
): Answer {
  const point = new Point(program, start, blocks);
  let best = { error: Infinity, iteration: 0, values: start, duals: point.weights.slice() };
  const end = (status: Answer['status']): Answer => ({
    status: best.error <= ACCEPTABLE ? 'optimal' : status,
    values: best.values,
    duals: best.duals,
  });
  for (let iteration = 0; ; iteration++) {
    const error = point.measure();
    if (!Number.isFinite(error)) return end('stalled');
    if (iteration > 0) limits.onIteration({ cost: program.cost, violation: program.violation });
    if (error < best.error) best = { error, iteration, values: point.x.slice(), duals: point.weights.map((w) => -w) };
    if (error <= 1 || iteration - best.iteration >= (best.error <= ACCEPTABLE ? 3 : PATIENCE)) return end('stalled');
    if (iteration >= limits.maxIterations) return end('max-iterations');
    if (performance.now() >= limits.deadline) return end('time-limit');
    if (maxAbs(point.weights) > 1e12 || !point.step(pace)) return end('stalled');
  }
}
