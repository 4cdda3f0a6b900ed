import { indices } from './numbers.js';

export interface Components {
  count: number;
  /** The component of each item, numbered in order of first appearance. */
  label: Int32Array;
}

/** Groups `size` items by the pairs that `pairs` passes to `join`, which tells whether a pair was apart until then. */
export function findComponents(size: number, pairs: (join: (a: number, b: number) => boolean) => void): Components {
  const parent = indices(size);
  const root = (item: number): number => {
    while (parent[item] !== item) item = parent[item] = parent[parent[item]];
    return item;
  };
  pairs((a, b) => {
    const rootA = root(a);
    const rootB = root(b);
    parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    return rootA !== rootB;
  });
  const label = new Int32Array(size);
  let count = 0;
  for (let item = 0; item < size; item++) label[item] = root(item) === item ? count++ : label[root(item)];
  return { count, label };
}
