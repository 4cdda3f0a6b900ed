import { checkChoice } from '../grid/limits.js';
import { admm } from './admm.js';
import { kuramoto, linear, nonlinear } from './consensus.js';
import type { Rule } from './rule.js';

const RULES = { admm, linear, kuramoto, nonlinear };

export type RuleName = keyof typeof RULES;
export const RULE_NAMES = Object.keys(RULES) as RuleName[];

export const resolveRule = (rule: RuleName | Rule): Rule =>
  typeof (rule as Rule)?.start === 'function' ? (rule as Rule) : RULES[checkChoice('the rule', rule, RULE_NAMES)];
