import type { DayResult } from '../coordinator/day/types.js';
import { sum } from '../grid/numbers.js';
import { plural } from '../grid/words.js';
import type { DayView } from './data.js';

const MOST_LAYERS = 12;

function layers({ periods }: DayResult): DayView['outputs'] {
  const all = periods[0].units.map(({ id }, i) => ({ id, outputMW: periods.map(({ units }) => units[i].outputMW) }));
  if (all.length <= MOST_LAYERS) return all;
  const ranked = all.map((layer) => ({ layer, energy: sum(layer.outputMW) })).sort((a, b) => b.energy - a.energy);
  const rest = ranked.splice(MOST_LAYERS - 1).map(({ layer }) => layer.outputMW);
  const restMW = periods.map((_, k) => sum(rest.map((outputMW) => outputMW[k])));
  return [...ranked.map(({ layer }) => layer), { id: plural(rest.length, 'other'), outputMW: restMW }];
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
