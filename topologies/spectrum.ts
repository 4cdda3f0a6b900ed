import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { clamp, tabulate } from '../grid/numbers.js';
import { seededRandom } from '../grid/random.js';
import { farEnds } from './distance.js';
import { componentsOf, hopsFrom, mapLinks, strengthsOf, sumOverLinks, type Graph } from './graph.js';
import { lanczosExtremes, type Extremes } from './lanczos.js';

/** The largest graph whose spectrum is found in full. */
const DENSE_LIMIT = 100;
/** Link visits that one estimate may spend. */
const WORK = 2.5e8;

/** A symmetric matrix on the graph's links, whose null space is `root` on each connected part. */
interface Laplacian {
  diagonal: Float64Array;
  offDiagonal: Float64Array;
  root: Float64Array;
}

function denseExtremes({ size, firstLink, neighbour }: Graph, laplacian: Laplacian, parts: number): Extremes {
  const matrix = Matrix.diag(Array.from(laplacian.diagonal));
  for (let i = 0; i < size; i++) {
    for (let end = firstLink[i]; end < firstLink[i + 1]; end++)
      matrix.set(i, neighbour[end], -laplacian.offDiagonal[end]);
  }
  const values = new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues.sort((a, b) => a - b);
  return { smallest: values[parts], largest: values[size - 1], exact: true };
}

/** The least non-zero eigenvalue and the greatest. In a graph of several parts, the slowest part sets the least. */
function extremes(graph: Graph, laplacian: Laplacian): Extremes {
  const { size, firstLink, neighbour } = graph;
  const { diagonal, offDiagonal, root } = laplacian;
  const parts = componentsOf(graph);
  const { count, label } = parts;
  if (count === size) return { smallest: 1, largest: 1, exact: true };
  if (size <= DENSE_LIMIT) return denseExtremes(graph, laplacian, count);

  const multiply = (vector: Float64Array, product: Float64Array) => {
    for (let i = 0; i < size; i++) {
      let total = diagonal[i] * vector[i];
      for (let end = firstLink[i]; end < firstLink[i + 1]; end++) total -= offDiagonal[end] * vector[neighbour[end]];
      product[i] = total;
    }
  };
  const mass = new Float64Array(count);
  const overlap = new Float64Array(count);
  for (let i = 0; i < size; i++) mass[label[i]] += root[i] ** 2;
  const deflate = (vector: Float64Array) => {
    overlap.fill(0);
    for (let i = 0; i < size; i++) overlap[label[i]] += root[i] * vector[i];
    for (let i = 0; i < size; i++) vector[i] -= (root[i] * overlap[label[i]]) / mass[label[i]];
  };
  // On long thin graphs, where the iteration is slowest, distance from one end is already close to the slowest mode.
  const hops = hopsFrom(graph, farEnds(graph, parts));
  const random = seededRandom(0, 'spectrum');
  const start = tabulate(size, (i) => root[i] * (hops[i] + 4 * random()));
  return lanczosExtremes(
    multiply,
    deflate,
    start,
    clamp(Math.round(WORK / (neighbour.length + 4 * size)), 24, 3 * size),
  );
}

/** The spectrum of `I - W`, for the averaging matrix W with these link weights. */
export function weightSpectrum(graph: Graph, weight: Float64Array): Extremes {
  const { opposite, firstLink } = graph;
  const symmetric = weight.every((value, end) => value === weight[opposite[end]]);
  const strength = strengthsOf(graph);
  // Uniform weights are one-sided, but scaling each agent by its own weight makes them symmetric.
  const root = tabulate(graph.size, (i) =>
    symmetric || firstLink[i] === firstLink[i + 1] ? 1 : Math.sqrt(strength[firstLink[i]] / weight[firstLink[i]]),
  );
  const offDiagonal = symmetric ? weight : weight.map((value, end) => Math.sqrt(value * weight[opposite[end]]));
  return extremes(graph, { diagonal: sumOverLinks(graph, weight), offDiagonal, root });
}

/** The second eigenvalue of the normalised Laplacian, for symmetric link strengths (by default the graph's own). */
export function normalisedGap(graph: Graph, strength = strengthsOf(graph)): number {
  const degree = sumOverLinks(graph, strength);
  const root = degree.map((value) => Math.sqrt(value) || 1);
  const offDiagonal = mapLinks(graph, (i, j, end) => strength[end] / (root[i] * root[j]));
  return extremes(graph, { diagonal: degree.map(Math.sign), offDiagonal, root }).smallest;
}
