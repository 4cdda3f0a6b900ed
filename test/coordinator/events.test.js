import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation, compare, dispatch, loadCase, loadEvents, run } from '../../index.js';
import { RULES, cases, outputsOf, seeds, total } from '../arbitraries.js';
import { gridaccord, root } from '../cli/command.js';
import { examplePath, expectClose, tempFolder } from '../support.js';

const twelve = await loadCase('twelve-unit');
const storm = join(root, 'examples/events/storm.json');
const only = (keep, demandMW = 2000) =>
  dispatch({ name: 'part', demandMW, units: twelve.units.filter(({ id }) => keep(id)) });
const cut = { round: 20, type: 'link-fail', link: ['G7', 'G1'] };

test.each(RULES)('%s finds the new optimum after each kind of event', (rule) => {
  for (const [event, wanted] of [
    [{ type: 'demand', demandMW: 2500 }, only(Boolean, 2500)],
    [{ type: 'load', unit: 'G2', changeMW: -100 }, only(Boolean, 1900)],
    [{ type: 'trip', unit: 'G6' }, only((id) => id !== 'G6')],
    [{ type: 'leave', unit: 'G9' }, only((id) => id !== 'G9')],
    [{ type: 'join', unit: 'G9' }, only(Boolean)],
    [{ type: 'link-fail', link: ['G1', 'G2'] }, only(Boolean)],
  ]) {
    const result = run(twelve, { rule, events: [{ round: 900, ...event }] });
    expect(result.status).toBe('converged');
    expectClose(result.totalCost, wanted.totalCost, 1e-5);
    expectClose(result.lambda, wanted.lambda, 1e-5);
    expectClose(result.events[0].reference.totalCost, wanted.totalCost);
    expect(result.events[0].recoveryRounds).toBe(result.rounds - 900);
  }
});

test.each(RULES)('under %s the parts of a split graph balance apart, and rejoin when it heals', (rule) => {
  const split = run(twelve, { rule, drop: 0.1, events: [cut] });
  expect(split.status).toBe('partitioned');
  expect(split.parts[1]).toEqual(['G7', 'G10']);
  expect(split.reason).toContain('{G7, G10}');
  const apart = (id) => split.parts[1].includes(id);
  expectClose(split.totalCost, only(apart, 2000 / 6).totalCost + only((id) => !apart(id), 10_000 / 6).totalCost, 1e-5);
  const healed = run(twelve, { rule, drop: 0.1, events: [cut, { ...cut, round: 3000, type: 'link-return' }] });
  expect(healed.status).toBe('converged');
  expectClose(healed.totalCost, only(Boolean).totalCost, 1e-5);
});

test('the load of an agent that leaves passes to the nearest live one', () => {
  const { units, shortfallMW, status } = run(twelve, { events: [cut, { round: 20, type: 'leave', unit: 'G10' }] });
  expectClose(units[6].outputMW, 300);
  expect(units[9].outputMW).toBe(0);
  expect(status).toBe('partitioned');
  expectClose(shortfallMW, 2000 / 6 - 300);
});

test('a fleet that can no longer meet the demand says by how much', () => {
  const result = run(twelve, { demandMW: 4000, events: [{ round: 5, type: 'trip', unit: 'G8' }] });
  expect(result.status).toBe('infeasible');
  expectClose(result.shortfallMW, 425);
});

test('a tripped unit stops at once, even while its agent sleeps', () => {
  const simulation = new Simulation(twelve, { activity: 0.01, events: [{ round: 0, type: 'trip', unit: 'G1' }] });
  simulation.step();
  expect(simulation.snapshot().outputMW[0]).toBe(0);
});

test('losses are still covered after an agent leaves a network', async () => {
  const grid = await loadCase(examplePath('network', 'six-bus.m'));
  const events = [
    { round: 10, type: 'leave', unit: grid.units.at(-1).id },
    { round: 10, type: 'load', unit: grid.units[0].id, changeMW: -20 },
  ];
  const result = run(grid, { losses: 'flow', topology: 'complete', events });
  expect(result.status).toBe('converged');
  expect(Math.abs(result.costGap)).toBeLessThan(1e-5);
  expectClose(total(outputsOf(result)), dispatch(grid).demandMW - 20 + result.lossesMW, 1e-6);
});

test('whatever fails, the fleet returns to the optimum once it is all undone', () => {
  const spells = fc.array(fc.tuple(fc.nat(2), fc.nat(9), fc.nat(150), fc.integer({ min: 1, max: 150 })), {
    maxLength: 5,
  });
  fc.assert(
    fc.property(cases(), spells, seeds, (grid, drawn, seed) => {
      const { length } = grid.units;
      const distinct = new Map(
        drawn.map(([kind, i, ...when]) => [`${kind} ${i % length}`, [kind, i % length, ...when]]),
      );
      const events = [...distinct.values()].flatMap(([kind, i, round, lasts]) => {
        const target = kind < 2 ? { unit: `G${i + 1}` } : i > 0 && { link: [`G${i}`, `G${i + 1}`] };
        const [begins, ends] = [
          ['trip', 'return'],
          ['leave', 'join'],
          ['link-fail', 'link-return'],
        ][kind];
        return target
          ? [
              { round, type: begins, ...target },
              { round: round + lasts, type: ends, ...target },
            ]
          : [];
      });
      const result = run(grid, { topology: 'ring', drop: seed % 2 ? 0.2 : 0, seed, events });
      expect(result.status).toBe('converged');
      expectClose(result.totalCost, dispatch(grid).totalCost, 1e-5);
    }),
  );
});

test('a comparison is against the optimum after the events', () => {
  const { reference } = compare(twelve, { events: [{ round: 5, type: 'trip', unit: 'G6' }] });
  expectClose(reference.totalCost, only((id) => id !== 'G6').totalCost);
});

test('the example runs from the command line, and recovers from every event', async () => {
  const { code, stdout } = await gridaccord('run', 'twelve-unit', '--events', storm, '--drop', 0.2);
  expect(code).toBe(0);
  expect(stdout).toMatch(/600 +link G1-G7 fails +2 /);
  expect(stdout).not.toContain('did not');
});

test.each([
  [{ type: 'trip', unit: 'G99' }, /event 1: there is no unit "G99"/],
  [{ type: 'return', unit: 'G1' }, /event 1: G1 has not tripped/],
  [{ type: 'link-fail', link: ['G1', 'G3'] }, /no link G1-G3/],
  [{ type: 'trip', unit: 'G1', round: 100_000 }, /--max-rounds/],
  [{ type: 'trips', unit: 'G1' }, /events\[0\]\.type.*link-fail/],
  [{ type: 'load', unit: 'G1', changeMw: 5 }, /did you mean "changeMW"/],
])('the event %j is refused', async (event, message) => {
  const path = join(tempFolder(), 'events.json');
  writeFileSync(path, JSON.stringify({ version: 1, events: [{ round: 1, ...event }] }));
  await expect(loadEvents(path).then((events) => run(twelve, { events }))).rejects.toThrow(message);
});
