// Apart from the rules themselves, which the page has no need to load.
export type RuleName = 'admm' | 'linear' | 'kuramoto' | 'nonlinear';

export const RULE_NAMES: RuleName[] = ['admm', 'linear', 'kuramoto', 'nonlinear'];
