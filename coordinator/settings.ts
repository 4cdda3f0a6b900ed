import type { Faults } from '../agents/faulty-bus.js';
import type { Gains, Rule } from '../agents/rule.js';
import { RULE_NAMES, type RuleName } from '../agents/rule-names.js';
import { resolveRule } from '../agents/rules.js';
import { InputError } from '../grid/errors.js';
import type { RunEvent } from '../grid/events.js';
import { LIMITS, SEED, checkChoice, checkNumber } from '../grid/limits.js';
import type { DispatchOptions, DispatchSettings } from '../reference/dispatch.js';
import type { Topology } from '../topologies/build.js';
import { WEIGHTINGS, type Weighting } from '../topologies/weights.js';

export interface GraphOptions {
  /** Default `case`: the case's links, else those of its network, else a ring. */
  topology?: Topology;
  /** Default `metropolis`. */
  weights?: Weighting;
  /** Seeds everything random. Default 1. */
  seed?: number;
}

export interface RunOptions extends DispatchOptions, GraphOptions, Partial<Faults> {
  /** Default `admm`; with `classic`, `linear`. */
  rule?: RuleName | Rule;
  /** Replaces a consensus rule's derived gain. */
  epsilon?: number;
  /** Replaces any of the derived gains, such as those in an earlier result's settings. */
  gains?: Gains;
  /** Default 1e-6. */
  tolerance?: number;
  /** Default 100,000. */
  maxRounds?: number;
  /** Runs a consensus rule as it is usually published, flaws included. */
  classic?: boolean;
  /** What happens during the run. */
  events?: RunEvent[];
}

/** The options of a run, with defaults filled in. */
export interface Choices extends Required<GraphOptions>, Faults {
  rule: Rule;
  epsilon?: number;
  gains?: Gains;
  tolerance: number;
  maxRounds: number;
  classic: boolean;
  events?: RunEvent[];
}

/** All that is needed to repeat a run. */
export interface RunSettings extends DispatchSettings, Omit<Choices, 'rule' | 'gains'> {
  rule: string;
  gains: Gains;
}

export function checkGraphOptions({ topology = 'case', weights = 'metropolis', seed = 1 }: GraphOptions) {
  return { topology, weights: checkChoice('weights', weights, WEIGHTINGS), seed: checkNumber('seed', seed, SEED) };
}

export const checkFaults = ({ drop = 0, delay = 0, activity = 1 }: Partial<Faults>): Faults => ({
  drop: checkNumber('drop', drop, { min: 0, below: 1 }),
  delay: checkNumber('delay', delay, { min: 0, max: LIMITS.delayRounds, whole: true }),
  activity: checkNumber('activity', activity, { above: 0, max: 1 }),
});

export function checkRunOptions(options: RunOptions): { choices: Choices; warnings: string[] } {
  const { classic = false, tolerance = 1e-6, maxRounds = 100_000, epsilon, gains } = options;
  const rule = resolveRule(options.rule ?? (classic ? 'linear' : 'admm'));
  if (epsilon !== undefined) checkNumber('epsilon', epsilon, { min: 0 });
  for (const [name, value] of Object.entries(gains ?? {})) checkNumber(`the gain ${name}`, value, { min: 0 });
  if (options.events !== undefined && !Array.isArray(options.events))
    throw new InputError('events is not a list; see loadEvents');
  const warnings: string[] = [];
  if (rule.name === 'admm') {
    const others = RULE_NAMES.filter((name) => name !== 'admm').join(', ');
    if (classic) throw new InputError(`--classic does not apply to the admm rule; choose one of ${others}`);
    for (const key of ['epsilon', 'weights'] as const) {
      if (options[key] !== undefined)
        warnings.push(`--${key} has no effect on the admm rule; it applies to ${others}.`);
    }
  }
  const choices: Choices = {
    rule,
    ...checkGraphOptions({ ...options, weights: options.weights ?? (classic ? 'uniform' : undefined) }),
    epsilon,
    gains,
    tolerance: checkNumber('tolerance', tolerance, { above: 0, below: 1 }),
    maxRounds: checkNumber('the round limit (--max-rounds)', maxRounds, { min: 1, max: LIMITS.rounds, whole: true }),
    classic,
    ...checkFaults(options),
    events: options.events,
  };
  return { choices, warnings };
}
