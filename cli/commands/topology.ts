import type { TopologyResult } from '../../coordinator/topology.js';
import { figure, grouped } from '../../grid/words.js';
import { defineCommand } from '../command.js';
import { CASE, caseFlags, dispatchFlags, graphFlags, graphOptions, openCase } from '../flags.js';
import { finish } from '../output.js';
import { facts, sentence, table } from '../print/table.js';

function describe(result: TopologyResult): string[] {
  const { degree, estimated, settings } = result;
  const gap = (value: number) => `${estimated.spectrum ? 'about ' : ''}${figure(value, 5)}`;
  const neighbours = new Map<string, string[]>();
  for (const [from, to] of result.agents <= 60 ? result.edges : []) {
    neighbours.set(from, [...(neighbours.get(from) ?? []), to]);
    neighbours.set(to, [...(neighbours.get(to) ?? []), from]);
  }
  return [
    sentence(`${settings.case}: ${result.origin}`),
    table(
      [...neighbours].sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true })),
      [
        ['Agent', ([id]) => id, 'text'],
        ['Neighbours', ([, ids]) => (ids.length > 12 ? `${ids.length} agents` : ids.join(', ')), 'text'],
      ],
    ),
    facts([
      ['Agents', grouped(result.agents)],
      ['Links', grouped(result.links)],
      result.parts > 1 && ['Parts', grouped(result.parts)],
      ['Degree', `${degree.min} to ${degree.max}, mean ${figure(degree.mean, 3)}`],
      ['Diameter', `${estimated.diameter ? 'at least ' : ''}${grouped(result.diameter)}`],
      ['Algebraic connectivity', gap(result.algebraicConnectivity)],
      ['Spectral gap', `${gap(result.spectralGap)} (${settings.weights} weights)`],
      ['Normalised gap', gap(result.normalisedGap)],
    ]),
  ];
}

export const topologyCommand = defineCommand({
  usage: 'topology <case>',
  describe: 'Show the communication graph and its figures',
  positionals: CASE,
  flags: { ...graphFlags, interchange: dispatchFlags.interchange, ...caseFlags },
  examples: [
    ['topology twelve-unit', "the case's own links"],
    ['topology synthetic:1000 --topology small-world', 'a seeded family'],
  ],
  async action(values) {
    const { describeTopology } = await import('../../coordinator/topology.js');
    const grid = await openCase(values);
    const options = { ...(await graphOptions(values, grid)), interchange: values.interchange };
    finish(describeTopology(grid, options), values.json, describe);
    // Describing a disconnected graph is no failure.
    process.exitCode = 0;
  },
});
