import { sum } from '../../grid/numbers.js';
import { Model, type Term } from '../solver/model.js';
import { solve } from '../solver/solve.js';
import { addOperation } from './operation.js';
import type { Search } from './search.js';
import { NO_SHED, type Plan, type System } from './system.js';

/** Investment and operation in one model. */
class WholeProblem {
  readonly model = new Model();
  /** By corridor: whether its first, second and further new circuits are built. */
  private readonly built: number[][];

  constructor(system: System, goal: 'cost' | 'shed') {
    const { model } = this;
    this.built = system.routes.map(({ maxNew, cost }) =>
      Array.from({ length: maxNew }, () => model.variable({ max: 1, cost: goal === 'cost' ? cost : 0, integer: true })),
    );
    const { flow, shed } = addOperation(model, system, () => 1);
    if (goal === 'cost') for (const variable of shed) model.variables[variable].max = 0;
    // A flow is within its reach if its count is chosen, and else 0. No share can be negative, so circuits come in order.
    system.routes.forEach(({ reach }, k) =>
      flow[k].forEach((variable, n) => {
        if (variable === undefined) return;
        const share = this.shareOf(k, n);
        const room = share.terms.map(([sign, circuit]): Term => [sign * reach[n], circuit]);
        for (const sign of [1, -1]) model.atLeast([...room, [sign, variable]], -share.constant * reach[n]);
      }),
    );
  }

  planIn(values: Float64Array): Plan | undefined {
    return values.length > 0
      ? this.built.map((circuits) => sum(circuits.map((circuit) => values[circuit])))
      : undefined;
  }

  ruleOut(plan: Plan): void {
    const shares = plan.map((n, k) => this.shareOf(k, n));
    const constant = sum(shares.map(({ constant }) => constant));
    this.model.atMost(
      shares.flatMap(({ terms }) => terms),
      plan.length - 1 - constant,
    );
  }

  /** 1 if corridor k gets just n circuits: the nth is built and the next is not. */
  private shareOf(k: number, n: number): { constant: number; terms: Term[] } {
    const circuits = this.built[k];
    const terms: Term[] = n > 0 ? [[1, circuits[n - 1]]] : [];
    if (n < circuits.length) terms.push([-1, circuits[n]]);
    return { constant: Number(n === 0), terms };
  }
}

/** Finds the cheapest plan that sheds no load in one piece. */
export async function solveByMilp(search: Search): Promise<void> {
  const problem = new WholeProblem(search.system, 'cost');
  for (;;) {
    const { status, values, bound } = await solve(problem.model, { timeLimitSeconds: search.secondsLeft });
    const plan = problem.planIn(values);
    const serves = plan && (await search.serves(plan));
    search.record(serves && status === 'optimal' ? Infinity : bound);
    if (!plan || serves || status !== 'optimal') return;
    // The solver's tolerance for whole numbers, times a big M, let through a plan that sheds a little.
    problem.ruleOut(plan);
  }
}

/** Looks for the plan that sheds least, whatever it costs. */
export async function minimiseShedding(search: Search): Promise<void> {
  const problem = new WholeProblem(search.system, 'shed');
  const { status, values, bound } = await solve(problem.model, { timeLimitSeconds: search.secondsLeft, gap: 1e-6 });
  const plan = problem.planIn(values);
  if (plan) await search.serves(plan);
  // A bound within the solver's tolerance of nothing does not show that load must be shed.
  if (bound > 10 * NO_SHED && search.upperBound === Infinity) search.lowerBound = Infinity;
  if (search.lowerBound < Infinity) return;
  search.shortfall = status === 'optimal' ? search.best.shed : Math.max(search.shortfall, bound);
}
