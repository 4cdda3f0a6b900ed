import { maxAbs } from '../grid/numbers.js';
import { mapLinks, strengthsOf, sumOverLinks, type Graph } from './graph.js';

export const WEIGHTINGS = ['metropolis', 'max-degree', 'uniform'] as const;
export type Weighting = (typeof WEIGHTINGS)[number];

/** The weight that each link end gives its neighbour. Only `uniform` differs between a link's two ends. */
export function linkWeights(graph: Graph, weighting: Weighting): Float64Array {
  const strength = strengthsOf(graph);
  const degree = sumOverLinks(graph, strength);
  const largest = maxAbs(degree);
  const crowding = {
    metropolis: (i: number, j: number) => Math.max(degree[i], degree[j]),
    'max-degree': () => largest,
    uniform: (i: number) => degree[i],
  }[weighting];
  return mapLinks(graph, (i, j, end) => strength[end] / (1 + crowding(i, j)));
}
