import type { View } from '../protocol.js';
import type { Offer } from './offer.js';

const shellWord = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/** The command that repeats what a page shows. Flags at their defaults are left out. */
export function commandLine(view: View, { grid, options }: Offer): string {
  const { topology, classic } = options;
  const { case: name = grid.name, ...reading } = grid.source ?? {};
  const unless = <T>(value: T, usual: T) => (value === usual ? undefined : value);
  const flags = {
    rule: unless(options.rule as string, 'admm'),
    topology: typeof topology === 'object' ? topology.name : unless(topology, 'case'),
    weights: unless(options.weights, classic ? 'uniform' : 'metropolis'),
    epsilon: options.epsilon,
    seed: unless(options.seed, 1),
    classic,
    tolerance: options.tolerance,
    'max-rounds': options.maxRounds,
    drop: unless(options.drop, 0),
    delay: options.delay,
    activity: options.activity,
    demand: options.demandMW,
    losses: options.losses,
    'no-penalty-factors': options.penaltyFactors === false,
    interchange: options.interchange,
    ...reading,
    ...(view === 'day' && {
      curve: options.curve?.name,
      ramp: options.rampPercent,
      'no-ramps': options.ramps === false,
      'look-ahead': options.lookAhead,
    }),
  };
  const words = Object.entries(flags).flatMap(([flag, value]) =>
    value === undefined || value === false ? [] : value === true ? [`--${flag}`] : [`--${flag}`, String(value)],
  );
  return ['gridaccord', view, name, ...words].map(shellWord).join(' ');
}
