import { listed, plural } from '../../grid/words.js';
import type { PowerFlowResult } from '../../reference/powerflow/power-flow.js';
import { facts, fixed, sentence, table } from './table.js';

const METHODS = {
  newton: 'Newton',
  fdxb: 'fast-decoupled XB',
  fdbx: 'fast-decoupled BX',
  'gauss-seidel': 'Gauss-Seidel',
  dc: 'DC',
};

const BUS_TYPES = { pq: 'PQ', pv: 'PV', slack: 'slack', dead: 'dead' };

function summary(result: PowerFlowResult, ac: boolean): string {
  const live = result.buses.filter(({ type }) => type !== 'dead').sort((a, b) => a.voltage - b.voltage);
  const voltageAt = ({ voltage, id }: (typeof live)[number]) => `${fixed(voltage, 4)} pu at bus ${id}`;
  const overloaded = result.branches
    .filter(({ loading = 0 }) => loading > 1)
    .sort((a, b) => b.loading! - a.loading!)
    .map(({ from, to, loading }) => `${from}-${to} (${fixed(100 * loading!, 1)}%)`);
  return facts([
    ['Generation', `${fixed(result.generationMW, 3)} MW`],
    ['Demand', `${fixed(result.demandMW, 3)} MW`],
    result.unservedMW !== 0 && ['Unserved', `${fixed(result.unservedMW, 3)} MW`],
    ac && ['Losses', `${fixed(result.lossesMW, 3)} MW`],
    result.shuntMW !== 0 && ['Shunts', `${fixed(result.shuntMW, 3)} MW`],
    ac && ['Lowest voltage', voltageAt(live[0])],
    ac && ['Highest voltage', voltageAt(live[live.length - 1])],
    overloaded.length > 0 && ['Overloaded', listed(overloaded, 4)],
  ]);
}

export function describePowerFlow(result: PowerFlowResult): string[] {
  const { buses, branches, generators, settings } = result;
  const title = sentence(`${result.case}: ${METHODS[settings.method]} power flow`);
  if (result.status !== 'converged')
    return [`${title}, not converged`, sentence(result.reason), sentence(result.advice)];
  const ac = settings.method !== 'dc';
  return [
    ac ? `${title}, converged in ${plural(result.iterations, 'iteration')}` : title,
    table(buses, [
      ['Bus', (bus) => String(bus.id)],
      ['Type', (bus) => BUS_TYPES[bus.type], 'text'],
      ac && ['Voltage pu', (bus) => fixed(bus.voltage, 4)],
      ['Angle deg', (bus) => fixed(bus.angleDegrees, 3)],
    ]),
    table(generators, [
      ['Generator', (generator) => generator.id, 'text'],
      ['Bus', (generator) => String(generator.bus)],
      ['MW', (generator) => fixed(generator.outputMW)],
      ac && ['MVAr', (generator) => fixed(generator.outputMVAr)],
      settings.reactiveLimits && ['MVAr limit', (generator) => generator.atLimit ?? '', 'text'],
    ]),
    table(branches, [
      ['Branch', (branch) => String(branch.id)],
      ['From', (branch) => String(branch.from)],
      ['To', (branch) => String(branch.to)],
      ['MW', (branch) => fixed(branch.fromMW)],
      ac && ['MVAr', (branch) => fixed(branch.fromMVAr)],
      ac && ['Loss MW', (branch) => fixed(branch.lossMW, 3)],
      branches.some(({ loading }) => loading !== undefined) && [
        'Loading %',
        ({ loading = NaN }) => fixed(100 * loading, 1),
      ],
    ]),
    summary(result, ac),
  ];
}
