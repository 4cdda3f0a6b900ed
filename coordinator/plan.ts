import type { Commission, Survey } from '../agents/rule.js';
import { scalesOf } from '../agents/scales.js';
import type { Case } from '../grid/case.js';
import { checkChoice } from '../grid/limits.js';
import { sumAt } from '../grid/numbers.js';
import { createProblem, type Problem } from '../grid/problem.js';
import { dispatchSettings } from '../reference/dispatch.js';
import { buildGraph } from '../topologies/build.js';
import type { Graph } from '../topologies/graph.js';
import { checkRunOptions, type Choices, type RunOptions, type RunSettings } from './settings.js';

/** Everything that is settled before round 1. */
export interface Plan extends Commission {
  problem: Problem;
  choices: Choices;
  graph: Graph;
  /** The size of a typical marginal cost. */
  priceScale: number;
  warnings: string[];
}

/** The published method ignores where the load is. */
function evenLoads(problem: Problem): Problem {
  const loadMW = problem.loadMW.slice();
  for (const { units } of problem.zones) {
    const shareMW = sumAt(problem.loadMW, units) / units.length;
    for (const i of units) loadMW[i] = shareMW;
  }
  return { ...problem, loadMW };
}

function commission(survey: Survey, { rule, gains = {} }: Choices): Commission {
  const derived = rule.commission(survey);
  for (const name of Object.keys(gains)) checkChoice('a gain', name, Object.keys(derived.gains));
  // The link penalties of the ADMM rule are proportional to rho.
  const weight = gains.rho ? derived.weight.map((value) => value * (gains.rho / derived.gains.rho)) : derived.weight;
  return { ...derived, weight, gains: { ...derived.gains, ...gains } };
}

export function createPlan(grid: Case, options: RunOptions): Plan {
  const { choices, warnings } = checkRunOptions(options);
  const given = createProblem(grid, options);
  const problem = choices.classic ? evenLoads(given) : given;
  const { fleet, loadMW } = problem;
  const { graph, warnings: graphWarnings = [] } = buildGraph(problem, choices.topology, choices.seed);
  return {
    ...commission({ ...choices, fleet, loadMW, graph }, choices),
    problem,
    choices,
    graph,
    priceScale: scalesOf(fleet, loadMW).price,
    warnings: [...problem.warnings, ...graphWarnings, ...warnings],
  };
}

export function runSettings({ problem, choices, gains }: Plan): RunSettings {
  return { ...dispatchSettings(problem), ...choices, rule: choices.rule.name, epsilon: gains.epsilon, gains };
}
