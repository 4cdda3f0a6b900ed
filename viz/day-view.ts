import type { DayResult } from '../coordinator/day/types.js';
import { sum } from '../grid/numbers.js';
import { plural } from '../grid/words.js';
import { MOST_LINES, type DayView } from './data.js';

const MOST_LAYERS = 12;
const GROUPS = 8;

function layers({ periods }: DayResult): DayView['outputs'] {
  const all = periods[0].units.map(({ id }, i) => ({ id, outputMW: periods.map(({ units }) => units[i].outputMW) }));
  if (all.length <= MOST_LAYERS) return all;
  const ranked = all.map((layer) => ({ layer, energy: sum(layer.outputMW) })).sort((a, b) => b.energy - a.energy);
  const together = (from: number, to?: number) => {
    const members = ranked.slice(from, to);
    return periods.map((_, k) => sum(members.map(({ layer }) => layer.outputMW[k])));
  };
  if (all.length <= MOST_LINES) {
    const named = ranked.slice(0, MOST_LAYERS - 1).map(({ layer }) => layer);
    return [...named, { id: plural(all.length - named.length, 'other'), outputMW: together(named.length) }];
  }
  return Array.from({ length: GROUPS }, (_, group) => {
    const [from, to] = [group, group + 1].map((k) => Math.round((k * all.length) / GROUPS));
    return { id: `Ranks ${from + 1}–${to}`, outputMW: together(from, to) };
  });
}

export function dayView(result: DayResult): DayView {
  const { status, reason, stepHours, periods, totalCost, rampCost } = result;
  return {
    ...{ status, reason, stepHours, totalCost, rampCost },
    referenceCost: result.reference.totalCost,
    times: periods.map(({ time }) => time),
    demandMW: periods.map(({ demandMW }) => demandMW),
    lambda: periods.map(({ lambda }) => lambda),
    referenceLambda: periods.map(({ reference }) => reference.lambda),
    unservedMWh: periods.map(({ unservedMWh }) => unservedMWh),
    surplusMWh: periods.map(({ surplusMWh }) => surplusMWh),
    rampBound: periods.map(({ rampBound }) => rampBound.length),
    outputs: layers(result),
  };
}
