import { InfeasibleError } from '../../grid/errors.js';
import { sum } from '../../grid/numbers.js';
import { checkFeasible } from '../../grid/problem.js';
import { figure, listed } from '../../grid/words.js';
import { RADIANS } from '../powerflow/branch-model.js';
import type { Formulation, Slack } from './formulation.js';
import type { Study } from './study.js';

/** In per unit. A slack below this is rounding. */
const NEGLIGIBLE = 1e-6;

const WORDS: Record<Slack['kind'], string> = {
  shed: 'MW short of the load at bus',
  injected: 'MW short of generation at bus',
  surplus: 'MW short of a load to take the surplus at bus',
  schedule: 'MW short of the scheduled interchange of area',
  reactive: 'MVAr short of reactive support at bus',
  rating: 'MVA short of rating on branch',
  angle: 'degrees short of the angle needed on branch',
};

/** What would be short even with no network, if anything. */
export function fleetShortfall({ problem: { fleet, loadMW, zones } }: Study): InfeasibleError | undefined {
  try {
    return void checkFeasible(fleet, loadMW, zones);
  } catch (error) {
    return error as InfeasibleError;
  }
}

/** What the slacks of a solution say is missing, if anything. */
export function shortfallOf({ slacks, study }: Formulation, values: Float64Array): InfeasibleError | undefined {
  const { buses, branches, baseMVA } = study.network;
  const dc = study.settings.model === 'dc';
  const used = slacks
    .filter(({ variable }) => values[variable] > NEGLIGIBLE)
    .sort((a, b) => values[b.variable] - values[a.variable]);
  if (used.length === 0) return undefined;

  function amountOf({ kind, place, variable }: Slack): number {
    if (kind === 'angle') return values[variable] / RADIANS;
    if (kind !== 'rating' || dc) return values[variable] * baseMVA;
    // An AC rating's row holds the square of the flow.
    const { limitMVA } = branches[place];
    return Math.sqrt(limitMVA * (limitMVA + 2 * values[variable] * baseMVA)) - limitMVA;
  }

  function nameOf({ kind, place }: Slack): string {
    if (kind === 'rating' || kind === 'angle')
      return `${buses[branches[place].from].id}-${buses[branches[place].to].id}`;
    return String(kind === 'schedule' ? place : buses[place].id);
  }

  const parts = [...new Set(used.map(({ kind }) => kind))].map((kind) => {
    // Both ends of a branch may be over its rating; the worse one counts.
    const some = [
      ...new Map(
        used
          .filter((slack) => slack.kind === kind)
          .reverse()
          .map((slack) => [slack.place, slack]),
      ).values(),
    ].reverse();
    const amount = Number(figure(sum(some.map(amountOf))));
    return {
      amount,
      words: `${amount} ${WORDS[kind]} ${listed(some.map(nameOf))}`,
      isPower: WORDS[kind].startsWith('MW'),
    };
  });
  const verdict =
    fleetShortfall(study)?.message ?? `no dispatch ${dc ? '' : 'was found that '}meets the network's limits`;
  return new InfeasibleError(
    `${verdict}; the nearest that the network allows is ${parts.map(({ words }) => words).join(', and ')}`,
    Number(figure(sum(parts.map(({ amount, isPower }) => (isPower ? amount : 0))))),
    used[0].kind === 'surplus' ? 'surplus' : 'shortage',
  );
}
