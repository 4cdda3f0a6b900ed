import type { DayOptions } from '../../coordinator/day/types.js';
import { BUILT_IN_NAMES, builtInCase, syntheticSize } from '../../grid/built-in.js';
import type { Case } from '../../grid/case.js';
import { InputError } from '../../grid/errors.js';
import { checkSize } from '../../grid/limits.js';
import { sum } from '../../grid/numbers.js';
import type { ReadOptions } from '../../grid/readers/parse.js';
import { figure, quote } from '../../grid/words.js';
import { TOPOLOGY_NAMES } from '../../topologies/build.js';
import { PAGE_LIMITS, type Reply, type Settings, type View } from '../protocol.js';

/** The case and the options that the server was started with. */
export interface Offer {
  grid: Case;
  options: DayOptions;
  /** How to read the files that are dropped on the page. */
  reading?: ReadOptions;
}

export interface Upload {
  name: string;
  content: Uint8Array;
}

const nameOf = (grid: Case) => grid.source?.case ?? grid.name;

const topologyOf = ({ topology = 'case' }: DayOptions) =>
  typeof topology === 'string' ? topology : (topology.name ?? 'given');

export const checkDrawable = (agents: number): void => checkSize(agents, PAGE_LIMITS.agents, 'agents to draw');

export function hello({ grid, options }: Offer): Extract<Reply, { type: 'hello' }> {
  const { classic, epsilon, seed = 1, rampPercent, lookAhead } = options;
  const { rule = classic ? 'linear' : 'admm', weights = classic ? 'uniform' : 'metropolis' } = options;
  const defaults = {
    case: nameOf(grid),
    rule: String(rule),
    topology: topologyOf(options),
    weights,
    epsilon,
    seed,
    rampPercent,
    lookAhead,
  };
  const families = TOPOLOGY_NAMES.map((name) => name.replace('DENSITY', '0.3').replace('DEGREE', '4'));
  return {
    type: 'hello',
    defaults,
    cases: [...new Set([defaults.case, ...BUILT_IN_NAMES.map((name) => name.replace(':N', ':100'))])],
    topologies: [...new Set([...families, defaults.topology])],
  };
}

/** Only names are compared here: nothing that a page sends is ever opened as a path. */
async function caseNamed({ case: name, seed }: Settings, offer: Offer, upload?: Upload): Promise<Case> {
  if (name === upload?.name)
    return (await import('../../grid/readers/parse.js')).parseCase(upload.content, name, offer.reading);
  checkDrawable(syntheticSize(name) ?? 0);
  const grid = builtInCase(name, seed) ?? (name === nameOf(offer.grid) ? offer.grid : undefined);
  if (!grid) throw new InputError(`there is no case called ${quote(name)} here; choose another, or drop the file in`);
  return grid;
}

/** A table of units alone takes the command's demand, or else the middle of its range, which the page can then move. */
function withDemand(grid: Case, givenMW?: number): { grid: Case; demandMW?: number } {
  const { units, warnings = [] } = grid;
  const stated =
    grid.demandMW !== undefined ||
    grid.network ||
    grid.areas?.some(({ demandMW }) => demandMW !== undefined) ||
    units.every(({ loadMW }) => loadMW !== undefined);
  if (stated) return { grid };
  const middleMW = Number(figure(sum(units.map(({ minMW, maxMW }) => (minMW + maxMW) / 2).filter(Number.isFinite)), 3));
  const demandMW = givenMW ?? middleMW;
  return {
    grid: { ...grid, warnings: [...warnings, `The file gives no demand, so it starts at ${demandMW} MW.`] },
    demandMW,
  };
}

/** The case and options that a page's settings stand for. Options about the offered case apply to no other. */
export async function resolveSettings(view: View, settings: Settings, offer: Offer, upload?: Upload): Promise<Offer> {
  const named = await caseNamed(settings, offer, upload);
  const { grid, demandMW } =
    settings.case === upload?.name ? withDemand(named, offer.options.demandMW) : { grid: named };
  checkDrawable(grid.units.length);
  const { tolerance, maxRounds, classic, curve, ramps, drop, delay, activity } = offer.options;
  const offered = settings.case === nameOf(offer.grid) && settings.case !== upload?.name;
  const consensus = view === 'compare' || settings.rule !== 'admm';
  const options = {
    ...(offered
      ? offer.options
      : { demandMW, tolerance, maxRounds, ramps, drop, delay, activity, curve: curve?.factor && curve }),
    rule: view === 'compare' ? undefined : settings.rule,
    topology: settings.topology === topologyOf(offer.options) ? offer.options.topology : settings.topology,
    seed: settings.seed,
    weights: consensus ? settings.weights : undefined,
    epsilon: consensus ? settings.epsilon : undefined,
    classic: consensus && classic,
    rampPercent: settings.rampPercent,
    lookAhead: settings.lookAhead,
  };
  // The library checks each of these, and names the one at fault.
  return { grid, options: options as DayOptions };
}
