import { lastValueFrom, take, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { Simulation, compare, loadCase, run } from '../../index.js';
import { RULES, outputsOf } from '../arbitraries.js';

const twelve = await loadCase('twelve-unit');
const collect = (rounds) => lastValueFrom(rounds.pipe(toArray()));

test('the stream holds the start and every round, and ends where a plain run does', async () => {
  const simulation = new Simulation(twelve);
  const rounds = await collect(simulation.rounds());
  const result = run(twelve);
  expect(rounds.map(({ round }) => round)).toEqual([...Array(result.rounds + 1).keys()]);
  expect([...rounds.at(-1).outputMW]).toEqual(outputsOf(result));
  expect(rounds[0].lambda).not.toEqual(rounds.at(-1).lambda);
  expect(simulation.result()).toEqual(result);
});

test('the stream steps only while subscribed, and the run can be taken up again', async () => {
  const simulation = new Simulation(twelve);
  const rounds = simulation.rounds();
  expect(simulation.round).toBe(0);
  await collect(rounds.pipe(take(4)));
  expect(simulation.round).toBe(3);
  expect(simulation.run()).toEqual(run(twelve));
});

test('a round sends one message each way along every link', () => {
  const simulation = new Simulation(twelve);
  simulation.step();
  simulation.step();
  expect(simulation.result()).toMatchObject({ rounds: 2, messages: 2 * 2 * 16 });
});

test.each(RULES)('the recorded settings repeat a run of the %s rule', (rule) => {
  const first = run(twelve, { rule, topology: 'small-world', seed: 5, demandMW: 1800 });
  const again = run(twelve, JSON.parse(JSON.stringify(first.settings)));
  expect([again.rounds, again.units]).toEqual([first.rounds, first.units]);
});

test('a comparison sets every rule beside the reference', () => {
  const { status, reference, runs } = compare(twelve);
  expect([status, reference.status]).toEqual(['converged', 'optimal']);
  expect(runs.map(({ rule }) => rule)).toEqual(RULES);
});
