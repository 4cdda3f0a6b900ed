// Words that the printed tables and the report share.
import { sum } from '../../grid/numbers.js';
import type { ExpansionResult, ExpansionSettings } from './types.js';

export const approachOf = ({ model, method }: ExpansionSettings): string =>
  `${model === 'dc' ? 'DC' : 'transport'} model, ${method === 'benders' ? 'Benders decomposition' : 'one MILP'}`;

export const circuitsBuilt = ({ newCircuits }: ExpansionResult): number => sum(Object.values(newCircuits));

/** Whether the result's plan is an answer, rather than the nearest miss. */
export const servesLoad = ({ gap }: ExpansionResult): boolean => gap !== null;

/** The corridors that gain circuits in any plan that serves its load, each with its count in every scenario. */
export function circuitsByCorridor(scenarios: readonly ExpansionResult[]): [id: string, counts: string[]][] {
  const plans = scenarios.map((each) => new Map(each.corridors.map(({ id, newCircuits }) => [id, newCircuits])));
  const ids = [...new Set(plans.flatMap((plan) => [...plan.keys()]))];
  const countsOf = (id: string) => plans.map((plan, k) => (servesLoad(scenarios[k]) ? plan.get(id) : undefined));
  return ids
    .filter((id) => countsOf(id).some(Boolean))
    .map((id) => [id, countsOf(id).map((count) => String(count ?? '-'))]);
}

/** What to call each scenario: its name, or where names clash its file, or failing that its number too. */
export function scenarioLabels(scenarios: readonly ExpansionResult[]): string[] {
  const names = scenarios.map((scenario) => scenario.case);
  const paths = scenarios.map(({ settings }, k) => settings.case ?? names[k]);
  const files = paths.map((path) => path.replace(/^.*[/\\]/, ''));
  const distinct = [names, files, paths].find((labels) => new Set(labels).size === labels.length);
  return distinct ?? names.map((name, k) => `${name} (${k + 1})`);
}
