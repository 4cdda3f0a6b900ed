// A result as one HTML file that needs nothing else.
import type { CompareResult } from '../coordinator/compare.js';
import type { DayResult } from '../coordinator/day/types.js';
import type { RunResult } from '../coordinator/result.js';
import { grouped, listed, plural } from '../grid/words.js';
import { decimals, readable } from './charts/format.js';
import { layOut } from './charts/network-layout.js';
import type { DayView, FleetState, History, Scene } from './data.js';
import { interactiveReport, type ReportTable } from './report-page.js';

export { staticReport, type ReportTable, type ReportText } from './report-page.js';

/** A larger graph would be a blur, and slow to open. */
const MOST_GRAPH_AGENTS = 2000;

type Ending = Pick<DayResult, 'status' | 'reason' | 'advice' | 'rounds' | 'messages'>;

const effort = ({ rounds, messages }: Ending) => `${plural(rounds, 'round')} and ${plural(messages, 'message')}`;

function verdict(result: Ending, success: string) {
  const { status, reason, advice } = result;
  const failure =
    status === 'infeasible'
      ? 'Infeasible: some energy is unserved or in surplus.'
      : status === 'time-limit'
        ? 'The commitment ran out of time; the agents followed its best schedule.'
        : `Did not converge (${status}) after ${effort(result)}.`;
  const failed = status !== 'converged';
  return {
    summary: failed ? failure : success,
    failed,
    paragraphs: [reason, advice].filter((each) => each !== undefined),
  };
}

const against = (label: string, value: number, reference: number, show: (value: number) => string) => ({
  label,
  value: show(value),
  note: `Reference ${show(reference)}`,
});

const gap = (costGap: number) => ({
  label: 'Cost gap',
  value: readable(costGap, 2),
  note: 'Relative to the reference',
});

const megawatts = (value: number) => decimals(value, 3);
const money = (value: number) => decimals(value, 2);
const price = (value: number) =>
  Math.abs(value) < 0.01 ? readable(value) : decimals(value, Math.abs(value) < 1000 ? 6 : 3);

function runTables({ units, islands, areas }: RunResult): ReportTable[] {
  const zones = Object.entries({ Island: islands ?? [], Area: areas ?? [] }).filter(([, all]) => all.length > 0);
  return [
    ...zones.map(([name, all]) => ({
      title: `${name}s`,
      columns: [name, 'Price per MWh', 'Demand MW', 'Generation MW', 'Losses MW'],
      rows: all.map((zone) => [
        zone.id,
        price(zone.lambda),
        ...[zone.demandMW, zone.generationMW, zone.lossesMW].map(megawatts),
      ]),
    })),
    {
      title: 'Units',
      columns: ['Unit', 'Output MW', 'Reference MW', 'Price per MWh', 'Limit'],
      rows: units.map((unit) => [
        unit.id,
        megawatts(unit.outputMW),
        megawatts(unit.referenceMW),
        price(unit.lambda),
        unit.limit ?? '',
      ]),
    },
  ];
}

export function runReport(run: { result: RunResult; history: History; scene: Scene; state: FleetState }): string {
  const { result, history, scene, state } = run;
  const { settings, reference, lossesMW } = result;
  const ids = scene.units.map(({ id }) => id);
  const graphed = ids.length <= MOST_GRAPH_AGENTS;
  const network = graphed ? { scene, state, positions: layOut(ids.length, scene.links) } : undefined;
  const demand = `Demand ${readable(result.demandMW)} MW${lossesMW ? `, losses ${readable(lossesMW, 4)} MW` : ''}`;
  return interactiveReport(
    {
      title: `${scene.name}: ${plural(ids.length, 'agent')}, ${settings.classic ? 'classic ' : ''}${settings.rule} rule`,
      ...verdict(result, `Converged in ${effort(result)}.`),
      headline: [
        against('Price per MWh', result.lambda, reference.lambda, price),
        against('Cost per hour', result.totalCost, reference.totalCost, money),
        gap(result.costGap),
        { label: 'Imbalance', value: `${readable(result.imbalanceMW, 3)} MW`, note: demand },
      ],
      warnings: result.warnings,
      tables: runTables(result),
      settings,
    },
    { kind: 'run', history, ids, outputs: { outputMW: state.outputMW, referenceMW: state.referenceMW }, network },
  );
}

export function comparisonReport({ result, histories }: { result: CompareResult; histories: History[] }): string {
  const { runs, reference, settings } = result;
  const failures = runs.filter(({ status }) => status !== 'converged');
  const [quickest] = runs.filter(({ status }) => status === 'converged').sort((a, b) => a.rounds - b.rounds);
  return interactiveReport(
    {
      title: `${settings.case ?? 'Case'}: ${plural(runs.length, 'rule')} compared`,
      summary:
        failures.length > 0
          ? `${failures.length} of ${plural(runs.length, 'rule')} did not converge: ${listed(failures.map(({ rule }) => rule))}.`
          : 'Every rule converged.',
      failed: failures.length > 0,
      paragraphs: failures.map(
        ({ rule, status, reason = '', advice = '' }) => `${rule} (${status}): ${reason} ${advice}`,
      ),
      headline: [
        { label: 'Reference price per MWh', value: price(reference.lambda) },
        { label: 'Reference cost per hour', value: money(reference.totalCost) },
        { label: 'Demand', value: `${readable(reference.demandMW)} MW`, note: plural(reference.units.length, 'agent') },
        ...(quickest ? [{ label: 'Fewest rounds', value: quickest.rule, note: effort(quickest) }] : []),
      ],
      warnings: result.warnings,
      tables: [
        {
          title: 'Rules',
          columns: [
            'Rule',
            'Status',
            'Rounds',
            'Messages',
            'Price per MWh',
            'Cost per hour',
            'Cost gap',
            'Imbalance MW',
          ],
          rows: runs.map((run) => [
            ...[run.rule, run.status, grouped(run.rounds), grouped(run.messages)],
            ...[price(run.lambda), money(run.totalCost), readable(run.costGap, 2), readable(run.imbalanceMW, 3)],
          ]),
        },
      ],
      settings: { ...settings, gains: Object.fromEntries(runs.map((run) => [run.rule, run.settings.gains])) },
    },
    { kind: 'compare', histories },
  );
}

export function dayReport({ result, day }: { result: DayResult; day: DayView }): string {
  const { settings, reference, periods } = result;
  const span = `${plural(periods.length, 'period')} of ${readable(result.stepHours, 4)} h`;
  return interactiveReport(
    {
      title: `${settings.case ?? 'Case'}: ${span}, ${settings.lookAhead ? 'looking ahead' : 'one at a time'}`,
      ...verdict(result, `Converged in every period, in ${effort(result)}.`),
      headline: [
        against('Total cost', result.totalCost, reference.totalCost, money),
        gap(result.costGap),
        { label: 'Cost of ramp limits', value: money(result.rampCost) },
        against('Unserved MWh', result.unservedMWh, reference.unservedMWh, megawatts),
        against('Surplus MWh', result.surplusMWh, reference.surplusMWh, megawatts),
      ],
      warnings: result.warnings,
      tables: [
        {
          title: 'Periods',
          columns: [
            'Time',
            'Status',
            'Demand MW',
            'Price per MWh',
            'Cost',
            'Unserved MWh',
            'Surplus MWh',
            'Held by a ramp',
          ],
          rows: periods.map((period) => [
            ...[period.time, period.status, megawatts(period.demandMW), price(period.lambda), money(period.totalCost)],
            ...[megawatts(period.unservedMWh), megawatts(period.surplusMWh), listed(period.rampBound, 4)],
          ]),
        },
      ],
      settings,
    },
    { kind: 'day', day },
  );
}
