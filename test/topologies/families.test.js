import fc from 'fast-check';
import { expect, test } from 'vitest';
import { syntheticCase } from '../../grid/built-in.js';
import { InputError, describeTopology, loadCase } from '../../index.js';
import { FAMILIES, seeds } from '../arbitraries.js';
import { examplePath } from '../support.js';

const graphOf = (size, topology, seed) => describeTopology(syntheticCase(size), { topology, seed });

test.each([...FAMILIES, 'random:0', 'regular:2'])('%s is connected and simple at any size and seed', (topology) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 30 }), seeds, (size, seed) => {
      const { edges, status } = graphOf(size, topology, seed);
      const reached = new Set(['G1']);
      for (const id of reached) for (const edge of edges) if (edge.includes(id)) reached.add(edge[0]).add(edge[1]);
      expect([reached.size, status]).toEqual([size, 'connected']);
      expect(new Set(edges.filter(([a, b]) => a !== b).map((edge) => edge.toSorted().join())).size).toBe(edges.length);
    }),
    {
      examples: [
        [1, 1],
        [2, 1],
        [3, 1],
      ],
    },
  );
});

test.each(['random:0.3', 'regular:2', 'regular:3', 'small-world', 'scale-free'])('%s follows its seed', (topology) => {
  expect(graphOf(30, topology, 7).edges).toEqual(graphOf(30, topology, 7).edges);
  expect(graphOf(30, topology, 7).edges).not.toEqual(graphOf(30, topology, 8).edges);
});

test.each([
  ['complete', 120, 1],
  ['ring', 16, 8],
  ['chain', 15, 15],
  ['star', 15, 2],
  ['tree', 15, 7],
  ['grid', 24, 6],
])('%s of 16 has %i links and diameter %i', (topology, links, diameter) => {
  expect(graphOf(16, topology)).toMatchObject({ links, diameter });
});

test('regular graphs have the degree asked for, and random ones the density', () => {
  for (const degree of [2, 3, 4, 9])
    expect(graphOf(20, `regular:${degree}`).degree).toEqual({ min: degree, mean: degree, max: degree });
  expect(graphOf(20, 'random:0.5').links).toBe(95);
});

test.each(['rign', 'random', 'random:2', 'regular:1', 'regular:2.5'])('the topology %s is refused', (topology) => {
  expect(() => graphOf(10, topology)).toThrow(InputError);
});

test("the default is the case's links, else a ring", async () => {
  expect(describeTopology(await loadCase('twelve-unit')).links).toBe(16);
  expect(graphOf(9).edges).toEqual(graphOf(9, 'ring').edges);
});

test('no link joins two electrical islands', async () => {
  const grid = await loadCase(examplePath('awkward', 'islands.m'));
  for (const topology of ['case', 'complete']) {
    expect(describeTopology(grid, { topology })).toMatchObject({ status: 'connected', parts: 2 });
  }
});
