/** A coefficient and the variable it multiplies. */
export type Term = readonly [coefficient: number, variable: number];

/** A smooth convex function of one variable. */
export interface ConvexCost {
  at(x: number): number;
  slopeAt(x: number): number;
}

export interface Variable {
  min: number;
  max: number;
  /** Per unit of the variable. */
  cost: number;
  integer: boolean;
  /** Paid on top of `cost`. */
  convex?: ConvexCost;
  /** A guess at the answer, which speeds up a variable with a convex cost. */
  near?: number;
}

export interface Row {
  min: number;
  terms: readonly Term[];
  max: number;
}

export interface SolveOptions {
  timeLimitSeconds?: number;
  /** The relative gap at which a model with integers counts as solved. Default 1e-9. */
  gap?: number;
}

export interface Solution {
  status: 'optimal' | 'infeasible' | 'unbounded' | 'time-limit';
  /** By variable. Empty when no feasible point was found. */
  values: Float64Array;
  /** By row: what raising its binding side by one would add to the cost. Empty with integers, or short of the optimum. */
  duals: Float64Array;
  /** The cost of `values`; Infinity without them. */
  cost: number;
  /** No feasible point costs less than this. */
  bound: number;
}

export const quadratic = (c2: number): ConvexCost => ({ at: (x) => c2 * x * x, slopeAt: (x) => 2 * c2 * x });

/** A cost to minimise, separable and convex, under linear rows. Variables and rows are known by their indices. */
export class Model {
  readonly variables: Variable[] = [];
  readonly rows: Row[] = [];
  fixedCost = 0;

  /** Adds a variable: by default continuous, free of cost and from 0 up. */
  variable({ min = 0, max = Infinity, cost = 0, integer = false, convex, near }: Partial<Variable> = {}): number {
    return this.variables.push({ min, max, cost, integer, convex, near }) - 1;
  }

  between(min: number, terms: readonly Term[], max: number): number {
    return this.rows.push({ min, terms, max }) - 1;
  }

  equal(terms: readonly Term[], value: number): number {
    return this.between(value, terms, value);
  }

  atMost(terms: readonly Term[], max: number): number {
    return this.between(-Infinity, terms, max);
  }

  atLeast(terms: readonly Term[], min: number): number {
    return this.between(min, terms, Infinity);
  }

  costOf(values: Float64Array): number {
    return this.variables.reduce(
      (total, { cost, convex }, j) => total + cost * values[j] + (convex?.at(values[j]) ?? 0),
      this.fixedCost,
    );
  }
}

export const sumOf = (variables: Iterable<number>): Term[] => Array.from(variables, (j) => [1, j]);

export const withoutAnswer = (status: Solution['status']): Solution => ({
  status,
  values: new Float64Array(),
  duals: new Float64Array(),
  cost: Infinity,
  bound: status === 'infeasible' ? Infinity : -Infinity,
});
