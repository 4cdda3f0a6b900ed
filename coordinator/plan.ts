import { memoryBus, type Bus } from '../agents/bus.js';
import { faultyBus, type Faults } from '../agents/faulty-bus.js';
import type { Commission, Survey } from '../agents/rule.js';
import { scalesOf } from '../agents/scales.js';
import type { Workspace } from '../agents/workspace.js';
import type { Case } from '../grid/case.js';
import { checkChoice } from '../grid/limits.js';
import { sumAt } from '../grid/numbers.js';
import { createProblem, type Problem } from '../grid/problem.js';
import { dispatchSettings } from '../reference/dispatch.js';
import { buildGraph } from '../topologies/build.js';
import type { Graph } from '../topologies/graph.js';
import { checkFaults, checkRunOptions, type Choices, type RunOptions, type RunSettings } from './settings.js';

/** Everything that is settled before round 1. */
export interface Plan extends Commission {
  problem: Problem;
  choices: Choices;
  graph: Graph;
  /** Absent while links are perfect and unchanging. */
  links?: Survey['links'];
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

const expectedLinks = ({ drop, delay, activity }: Faults) => ({ delivery: (1 - drop) * activity, delay });

function linksOf(choices: Choices): Survey['links'] {
  const changing = choices.events?.some(({ type }) => /^(link|leave|join)/.test(type));
  return changing || choices.drop > 0 || choices.delay > 0 || choices.activity < 1 ? expectedLinks(choices) : undefined;
}

export function createPlan(grid: Case, options: RunOptions): Plan {
  const { choices, warnings } = checkRunOptions(options);
  const given = createProblem(grid, options);
  const problem = choices.classic ? evenLoads(given) : given;
  const { fleet, loadMW } = problem;
  const { graph, warnings: graphWarnings = [] } = buildGraph(problem, choices.topology, choices.seed);
  const links = linksOf(choices);
  return {
    ...commission({ ...choices, fleet, loadMW, graph, links }, choices),
    links,
    problem,
    choices,
    graph,
    priceScale: scalesOf(fleet, loadMW).price,
    warnings: [...problem.warnings, ...graphWarnings, ...warnings],
  };
}

/** The same system, commissioned for links that may fail and that lose this share of their messages. */
export function withDrop(plan: Plan, drop: number): Plan {
  const choices = { ...plan.choices, ...checkFaults({ ...plan.choices, drop }) };
  const { fleet, loadMW } = plan.problem;
  const links = expectedLinks(choices);
  return { ...plan, ...commission({ ...choices, fleet, loadMW, graph: plan.graph, links }, choices), choices, links };
}

/** The bus that a plan calls for. `weight` tells it which links are down. */
export const busFor = ({ graph, choices, links }: Plan, weight: Float64Array, space?: Workspace): Bus =>
  links ? faultyBus(graph, choices.rule.broadcast, weight, choices) : memoryBus(graph, choices.rule.broadcast, space);

export function runSettings({ problem, choices, gains }: Plan): RunSettings {
  return { ...dispatchSettings(problem), ...choices, rule: choices.rule.name, epsilon: gains.epsilon, gains };
}
