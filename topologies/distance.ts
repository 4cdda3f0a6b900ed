import type { Components } from '../grid/components.js';
import { maxAbs } from '../grid/numbers.js';
import { componentsOf, hopsFrom, type Graph } from './graph.js';

/** Link visits that an exact diameter may cost. */
const WORK = 2e8;

/** In each connected part, the agent farthest from the part's first. */
export function farEnds(graph: Graph, { count, label }: Components): Int32Array {
  const ends = new Int32Array(count);
  for (let i = graph.size - 1; i >= 0; i--) ends[label[i]] = i;
  const hops = hopsFrom(graph, ends);
  for (let i = 0; i < graph.size; i++) if (hops[i] > hops[ends[label[i]]]) ends[label[i]] = i;
  return ends;
}

/** The longest shortest path within any part. On large graphs it is a lower bound, and at least half the truth. */
export function diameterOf(graph: Graph): { hops: number; exact: boolean } {
  const exact = graph.size * (graph.size + graph.neighbour.length) <= WORK;
  let hops = maxAbs(hopsFrom(graph, farEnds(graph, componentsOf(graph))));
  for (let i = 0; exact && i < graph.size; i++) hops = hopsFrom(graph, [i]).reduce((a, b) => Math.max(a, b), hops);
  return { hops, exact };
}
