import { describe, expect, test } from 'vitest';
import { syntheticCase } from '../../grid/built-in.js';
import { describeTopology } from '../../index.js';
import { createGraph } from '../../topologies/graph.js';
import { weightSpectrum } from '../../topologies/spectrum.js';
import { linkWeights } from '../../topologies/weights.js';
import { expectClose } from '../support.js';

const versine = (angle) => 1 - Math.cos(angle);
const { PI } = Math;

/** The second eigenvalue of the Laplacian, of I - W with Metropolis weights, and of the normalised Laplacian. */
const CLOSED_FORMS = {
  ring: (n) => [2, 2 / 3, 1].map((factor) => factor * versine((2 * PI) / n)),
  chain: (n) => [2 * versine(PI / n), (2 / 3) * versine(PI / n), versine(PI / (n - 1))],
  star: (n) => [1, 1 / n, 1],
  complete: (n) => [n, 1, n / (n - 1)],
};

describe.each([
  ['in full', 36, false, 1e-9],
  ['sparsely', 400, true, 1e-3],
])('a spectrum found %s', (_, size, estimated, tolerance) => {
  const figuresOf = (options) => describeTopology(syntheticCase(size), options);

  test.each(Object.keys(CLOSED_FORMS))('matches the closed form for %s', (topology) => {
    const figures = figuresOf({ topology });
    expect(figures.estimated.spectrum).toBe(estimated);
    ['algebraicConnectivity', 'spectralGap', 'normalisedGap'].forEach((name, k) =>
      expectClose(figures[name], CLOSED_FORMS[topology](size)[k], tolerance, name),
    );
  });

  test('matches the closed form for a grid with max-degree weights', () => {
    const { spectralGap } = figuresOf({ topology: 'grid', weights: 'max-degree' });
    expectClose(spectralGap, (2 * versine(PI / Math.sqrt(size))) / 5, tolerance);
  });

  test('matches the closed form for a star with one-sided weights', () => {
    expectClose(figuresOf({ topology: 'star', weights: 'uniform' }).spectralGap, 1 / 2, tolerance);
  });

  test('has the right largest eigenvalue for a ring', () => {
    const ring = createGraph(size, (join) => {
      for (let i = 0; i < size; i++) join(i, (i + 1) % size);
    });
    expectClose(weightSpectrum(ring, linkWeights(ring, 'metropolis')).largest, 4 / 3, tolerance);
  });

  test('has no gap when the graph is disconnected', () => {
    const figures = figuresOf({ topology: { links: [['G1', 'G2']] } });
    expect(figures).toMatchObject({ status: 'partitioned', parts: size - 1, algebraicConnectivity: 0, spectralGap: 0 });
  });
});
