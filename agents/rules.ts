import { checkChoice } from '../grid/limits.js';
import { admm } from './admm.js';
import { kuramoto, linear, nonlinear } from './consensus.js';
import { RULE_NAMES, type RuleName } from './rule-names.js';
import type { Rule } from './rule.js';

const RULES: Record<RuleName, Rule> = { admm, linear, kuramoto, nonlinear };

export const resolveRule = (rule: RuleName | Rule): Rule =>
  typeof (rule as Rule)?.start === 'function' ? (rule as Rule) : RULES[checkChoice('the rule', rule, RULE_NAMES)];
