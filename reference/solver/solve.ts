import { runHighs } from './highs.js';
import type { Model, Solution, SolveOptions } from './model.js';
import { linearProgram } from './program.js';
import { solveBySegments } from './segments.js';

/** Minimises a model's cost. The model is left as it was, so it can be added to and solved again. */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Solution> {
  const { timeLimitSeconds = Infinity, gap = 1e-9 } = options;
  const stopping = { deadline: performance.now() + 1000 * timeLimitSeconds, gap };
  const { variables } = model;
  if (variables.some(({ convex }) => convex)) {
    if (variables.some(({ integer }) => integer)) throw new RangeError('beside integers, a convex cost needs tangents');
    return solveBySegments(model, stopping);
  }
  const { status, values, duals, cost, bound } = await runHighs(linearProgram(model), stopping);
  return { status, values: values.map((x, j) => (variables[j].integer ? Math.round(x) + 0 : x)), duals, cost, bound };
}
