import { hasFlatCost, marginalCost, type Fleet } from '../grid/fleet.js';
import { clamp, maxAbs, sum, tabulate } from '../grid/numbers.js';
import { weightSpectrum } from '../topologies/spectrum.js';
import { linkWeights } from '../topologies/weights.js';
import { coldStart } from './host.js';
import type { Commission, Survey } from './rule.js';
import { scalesOf } from './scales.js';

const CLASSIC_EPSILON = 0.0005;

/** The MW by which unit i's output follows a unit of price, at its most eager. */
function responsiveness(fleet: Fleet, i: number, spanMW: number, priceRange: number): number {
  if (spanMW === 0) return 0;
  // A flat cost responds without bound, and no gain suits it. This figure lets the price pass such a unit.
  if (hasFlatCost(fleet, i)) return (10 * spanMW) / priceRange;
  if (!fleet.curves[i]) return 1 / (2 * fleet.c2[i]);
  const lowMW = clamp(-spanMW, fleet.minMW[i], fleet.maxMW[i]);
  const stepMW = spanMW / 8;
  const priceAt = (k: number) => marginalCost(fleet, i, lowMW + k * stepMW);
  return maxAbs(tabulate(8, (k) => stepMW / (priceAt(k + 1) - priceAt(k) || priceRange)));
}

/** Gains for a consensus rule whose coupling has the given slope at zero. */
export function commissionConsensus(survey: Survey, slope: number): Commission {
  const { fleet, loadMW, graph, classic, links } = survey;
  const weight = linkWeights(graph, survey.weights);
  const spectrum = weightSpectrum(graph, weight);
  const { priceRange, spanMW, demandMW } = scalesOf(fleet, loadMW);
  const response = spanMW.map((span, i) => responsiveness(fleet, i, span, priceRange));
  const meanResponse = sum(response) / fleet.size || demandMW / priceRange;
  // Late and lost messages slow the mixing that has to keep up with the gain.
  const promptness = links ? links.delivery ** 2 / (1 + links.delay) : 1;
  const gap = slope * spectrum.smallest * promptness;
  const margin = 2 - slope * spectrum.largest;
  const derived = Math.min(
    (0.6 * gap) / meanResponse,
    (promptness * margin ** 2) / (4 * (maxAbs(response) || meanResponse)),
  );
  const start = coldStart(survey);
  const startRange = start.lambda.reduce((a, b) => Math.max(a, b)) - start.lambda.reduce((a, b) => Math.min(a, b));
  const startMismatchMW = maxAbs(start.outputMW.map((output, i) => loadMW[i] - output));
  return {
    gains: {
      epsilon: survey.epsilon ?? (classic ? CLASSIC_EPSILON : derived),
      lambdaScale: classic ? 1 : Math.max(priceRange, startRange),
      mismatchScaleMW: classic ? 1 : Math.max(maxAbs(spanMW), startMismatchMW) || 1,
      ...(links && { runningTotals: 1 }),
    },
    weight,
    pace: Math.max(1 / gap, 1 / (derived * meanResponse)),
  };
}
