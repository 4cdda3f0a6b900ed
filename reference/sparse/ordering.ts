import { groupIndices } from '../../grid/numbers.js';
import { DegreeLists } from './degree-lists.js';
import { compress, type Pattern } from './matrix.js';

/** Each node's neighbours in A + A', without itself or repeats. */
function neighboursOf({ size, start, row }: Pattern): number[][] {
  const lists = Array.from({ length: size }, (): number[] => []);
  for (let j = 0; j < size; j++) {
    for (let p = start[j]; p < start[j + 1]; p++) {
      if (row[p] === j) continue;
      lists[j].push(row[p]);
      lists[row[p]].push(j);
    }
  }
  const seenBy = new Int32Array(size).fill(-1);
  return lists.map((list, node) => list.filter((other) => seenBy[other] !== node && (seenBy[other] = node) >= 0));
}

/**
 * An order of elimination that keeps the factors sparse: approximate minimum degree on the pattern of A + A'
 * (Amestoy, Davis and Duff, 1996). Eliminating a node joins its neighbours in a clique, which is kept as a list of
 * members under that node's number and never spelt out as edges.
 */
export function minimumDegreeOrder(pattern: Pattern): Int32Array {
  const { size } = pattern;
  const neighbours = neighboursOf(pattern);
  const cliquesOf = neighbours.map((): number[] => []);
  const members = new Array<number[] | undefined>(size).fill(undefined);
  /** The last pivot whose clique took in each node, and the last for which each clique's `outside` was counted. */
  const [joined, counted, outside] = [0, 1, 2].map(() => new Int32Array(size).fill(-1));
  const lists = new DegreeLists(size);
  const order = new Int32Array(size);
  let done = 0;

  function formClique(pivot: number): number[] {
    const clique: number[] = [];
    const take = (nodes: number[]) => {
      for (const node of nodes) {
        if (joined[node] === pivot) continue;
        joined[node] = pivot;
        clique.push(node);
      }
    };
    joined[pivot] = pivot;
    take(neighbours[pivot]);
    for (const old of cliquesOf[pivot]) {
      take(members[old] ?? []);
      members[old] = undefined;
    }
    return clique;
  }

  function countOutside(pivot: number, clique: number[]): void {
    for (const node of clique) {
      for (const other of cliquesOf[node]) {
        if (counted[other] !== pivot) outside[other] = members[other]?.length ?? 0;
        counted[other] = pivot;
        outside[other]--;
      }
    }
  }

  /** Drops the edges and cliques that the pivot's clique covers, and bounds the node's neighbours beyond it. */
  function prune(node: number, pivot: number): number {
    const edges = neighbours[node];
    const cliques = cliquesOf[node];
    let kept = 0;
    for (const other of edges) if (joined[other] !== pivot) edges[kept++] = other;
    let beyond = (edges.length = kept);
    kept = 0;
    for (const other of cliques) {
      if (outside[other] <= 0) members[other] = undefined;
      else beyond += outside[(cliques[kept++] = other)];
    }
    cliques[kept] = pivot;
    cliques.length = kept + 1;
    return beyond;
  }

  neighbours.forEach((list, node) => lists.add(node, list.length));
  while (done < size) {
    const pivot = (order[done++] = lists.takeLeast());
    const clique = formClique(pivot);
    countOutside(pivot, clique);
    const beyond = clique.map((node) => prune(node, pivot));
    // A node with no neighbour beyond the clique can go at once, with no further fill.
    const staying = clique.filter((_, k) => beyond[k] > 0);
    members[pivot] = staying;
    clique.forEach((node, k) => {
      lists.remove(node);
      if (beyond[k] === 0) order[done++] = node;
      else lists.add(node, Math.min(size - 1, staying.length - 1 + Math.min(beyond[k], lists.degree[node])));
    });
  }
  return order;
}

/** The same for blocks of unknowns, numbered from 0, each of which is eliminated together. */
export function blockOrder({ start, row }: Pattern, blockOf: Int32Array): Int32Array {
  const count = blockOf.reduce((most, block) => Math.max(most, block + 1), 0);
  const columns = new Int32Array(row.length);
  blockOf.forEach((block, j) => columns.fill(block, start[j], start[j + 1]));
  const members = groupIndices(blockOf, count);
  const order = minimumDegreeOrder(
    compress(
      count,
      row.map((i) => blockOf[i]),
      columns,
    ),
  );
  return Int32Array.from([...order].flatMap((block) => [...members[block]]));
}
