import { diameterOf } from './distance.js';
import { componentsOf, degreeOf, linkCount, strengthsOf, type Graph } from './graph.js';
import { normalisedGap, weightSpectrum } from './spectrum.js';
import { linkWeights, type Weighting } from './weights.js';

/** Where a graph has several parts, the diameter and the gaps are those of its worst part. */
export interface GraphFigures {
  agents: number;
  links: number;
  parts: number;
  degree: { min: number; mean: number; max: number };
  diameter: number;
  /** The second eigenvalue of the Laplacian. */
  algebraicConnectivity: number;
  /** One less the second eigenvalue of the weight matrix. It sets the pace of the consensus rules. */
  spectralGap: number;
  /** The second eigenvalue of the normalised Laplacian. It sets the pace of the ADMM rule. */
  normalisedGap: number;
  /** Which figures are estimates, because the graph is large. */
  estimated: { diameter: boolean; spectrum: boolean };
}

export function graphFigures(graph: Graph, weighting: Weighting): GraphFigures {
  const links = linkCount(graph);
  const degree = { min: Infinity, mean: (2 * links) / graph.size, max: 0 };
  for (let i = 0; i < graph.size; i++) {
    degree.min = Math.min(degree.min, degreeOf(graph, i));
    degree.max = Math.max(degree.max, degreeOf(graph, i));
  }
  const diameter = diameterOf(graph);
  const laplacian = weightSpectrum(graph, strengthsOf(graph));
  const ifLinked = (value: number) => (links > 0 ? value : 0);
  return {
    agents: graph.size,
    links,
    parts: componentsOf(graph).count,
    degree,
    diameter: diameter.hops,
    algebraicConnectivity: ifLinked(laplacian.smallest),
    spectralGap: ifLinked(weightSpectrum(graph, linkWeights(graph, weighting)).smallest),
    normalisedGap: ifLinked(normalisedGap(graph)),
    estimated: { diameter: !diameter.exact, spectrum: !laplacian.exact },
  };
}
