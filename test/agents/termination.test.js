import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { memoryBus } from '../../agents/bus.js';
import { createHost } from '../../agents/host.js';
import { STATUS_WIDTH, startTermination } from '../../agents/termination.js';
import { createMarket, measure } from '../../coordinator/certificate.js';
import { createPlan } from '../../coordinator/plan.js';
import { commissionTermination } from '../../coordinator/termination.js';
import { sliceFleet } from '../../grid/fleet.js';
import { groupIndices } from '../../grid/numbers.js';
import { priceViolation } from '../../grid/optimality.js';
import { dispatch, loadCase, run } from '../../index.js';
import { diameterOf } from '../../topologies/distance.js';
import { componentsOf, forEachLink } from '../../topologies/graph.js';
import { RULES, cases, convexCosts, graphOptions, quadraticCosts, smallCase, total } from '../arbitraries.js';
import { examplePath, expectClose, sharedPath, sharedTest } from '../support.js';

const twelve = await loadCase(examplePath('dispatch', 'twelve-unit.json'));

/** A fleet whose stopping test is split into blocks, which start at 0 and at each of `cuts`. */
function startFleet(grid, options, cuts = []) {
  const plan = createPlan(grid, options);
  const { graph, choices, gains, weight, priceScale } = plan;
  const { fleet, loadMW } = plan.problem;
  const bus = memoryBus(graph, choices.rule.broadcast);
  const whole = createHost({ fleet, loadMW, weight, firstLink: graph.firstLink }, bus.mail);
  const agents = choices.rule.start(whole, gains);
  const settings = JSON.parse(JSON.stringify(commissionTermination(plan, choices.tolerance)));
  const [inbox, outbox] = [0, 1].map(() => new Float64Array(STATUS_WIDTH * graph.size));
  const starts = [...new Set([0, ...cuts.filter((cut) => cut < graph.size)])].sort((a, b) => a - b);
  const blocks = starts.map((from, k) => {
    const to = starts[k + 1] ?? graph.size;
    const ends = [graph.firstLink[from], graph.firstLink[to]];
    const block = {
      fleet: sliceFleet(fleet, from, to),
      loadMW: loadMW.subarray(from, to),
      weight: weight.subarray(...ends),
      firstLink: graph.firstLink.slice(from, to + 1).map((link) => link - ends[0]),
    };
    const readings = { lambda: whole.lambda.subarray(from, to), outputMW: whole.outputMW.subarray(from, to) };
    return startTermination(createHost(block, undefined, readings), from, settings, {
      inboxAt: graph.neighbour.slice(...ends).map((j) => STATUS_WIDTH * j),
      inbox,
      outbox: outbox.subarray(STATUS_WIDTH * from, STATUS_WIDTH * to),
    });
  });
  const gather = (key) => Float64Array.from(blocks.flatMap(({ answer }) => [...answer[key]]));
  let round = 0;
  return {
    graph,
    loadMW,
    outbox,
    refresh: agents.refresh,
    answer: () => ({ lambda: gather('lambda'), outputMW: gather('outputMW') }),
    /** Steps until `until` holds of the blocks' `done` flags, or for `rounds`. */
    advance(rounds, until = (done) => done.every(Boolean)) {
      let done;
      do {
        bus.deliver();
        inbox.set(outbox);
        agents.step(0, graph.size, ++round);
        for (const block of blocks) block.step(round);
        done = blocks.map((block) => block.done);
      } while (--rounds > 0 && !until(done));
      return { round, done };
    },
    cut(a, b) {
      forEachLink(graph, (i, j, end) => i === a && j === b && (weight[end] = weight[graph.opposite[end]] = 0));
      agents.refresh();
    },
    /** The observer's error for the answer, over the parts that the working links leave. */
    error() {
      const { label, count } = componentsOf(graph, (end) => weight[end] !== 0);
      const markets = groupIndices(label, count).map((units) => createMarket(units, loadMW));
      const { lambda, outputMW } = this.answer();
      const violation = priceViolation(fleet, lambda, outputMW, settings.priceFloor);
      return Math.max(violation, measure(markets, { lambda, outputMW }, priceScale, {}).error);
    },
  };
}

const anyDone = (done) => done.includes(true);
const never = () => false;
const oneEach = Array.from({ length: 12 }, (_, i) => i);
const splits = fc.array(fc.integer({ min: 1, max: 9 }), { maxLength: 9 });
const costOf = ({ c0, c1, c2 }, atMW) => c0 + c1 * atMW + c2 * atMW ** 2;

/** The agents stop together, on a certified answer, within the rounds that waves need or twice the observer's. */
function expectTimelyStop(grid, options, cuts) {
  const fleet = startFleet(grid, options, cuts);
  const allowed = 2 * run(grid, options).rounds + 8 * diameterOf(fleet.graph).hops + 20;
  expect(fleet.advance(allowed, anyDone).done).not.toContain(false);
  expect(fleet.error()).toBeLessThanOrEqual(options.tolerance ?? 1e-6);
  return fleet.answer();
}

describe.each(RULES)('under the %s rule', (rule) => {
  test('all blocks stop in one round, soon after the observer would, at the cost of the reference', () => {
    fc.assert(
      fc.property(cases(quadraticCosts), graphOptions, splits, (grid, graph, cuts) => {
        const { outputMW } = expectTimelyStop(grid, { ...graph, rule }, cuts);
        const cost = total(grid.units.map((unit, i) => costOf(unit.cost, outputMW[i])));
        expectClose(cost, dispatch(grid).totalCost, 1e-5);
      }),
    );
  });

  test('any stop is certified, whatever the costs and tolerance, and does not depend on the blocks', () => {
    const tolerances = fc.constantFrom(1e-1, 1e-3, 1e-6);
    fc.assert(
      fc.property(cases(convexCosts), graphOptions, splits, tolerances, (grid, graph, cuts, tolerance) => {
        const [split, whole] = [cuts, []].map((at) => startFleet(grid, { ...graph, rule, tolerance }, at));
        const [{ round, done }, together] = [split, whole].map((fleet) => fleet.advance(2000, anyDone));
        expect({ round, done }).toEqual({ round: together.round, done: done.map(() => together.done[0]) });
        expect(split.answer()).toEqual(whole.answer());
        expect(split.outbox.every(Number.isFinite)).toBe(true);
        if (rule === 'admm') expect(done[0]).toBe(true);
        if (done[0]) expect(split.error()).toBeLessThanOrEqual(tolerance);
      }),
    );
  });

  test('a lone agent stops at once, serving its load', () => {
    const fleet = startFleet(smallCase(40, [{}]), { rule });
    expect(fleet.advance(1).done).toEqual([true]);
    expect([...fleet.answer().outputMW]).toEqual([40]);
  });
});

test.each([{ classic: true }, { rule: 'linear', weights: 'uniform' }])('a leaking run never stops: %o', (options) => {
  const fleet = startFleet(twelve, { ...options, topology: 'star' }, oneEach);
  expect(fleet.advance(20_000, anyDone).done).not.toContain(true);
  const { lambda, outputMW } = fleet.answer();
  expectClose(Math.min(...lambda), Math.max(...lambda), 1e-6);
  expect(Math.abs(total(outputMW) - total(fleet.loadMW))).toBeGreaterThan(0.1);
});

describe('when the world changes', () => {
  const units = oneEach.map((i) => ({ cost: { c0: 0, c1: 10 + i, c2: 0.05 }, loadMW: 20 + 5 * i }));
  const ring = () => startFleet(smallCase(570, units), { topology: 'ring' }, oneEach);
  const stopRound = ring().advance(5000).round;

  test('a link that fails in any round, doubling the diameter, leaves the answer certified', () => {
    for (let round = 1; round < stopRound; round++) {
      const fleet = ring();
      fleet.advance(round);
      fleet.cut(0, 1);
      expect(fleet.advance(5000).done).not.toContain(false);
      expect(fleet.error()).toBeLessThanOrEqual(1e-6);
    }
  });

  test('each part of a split graph stops for itself', () => {
    const fleet = ring();
    fleet.advance(10);
    fleet.cut(0, 11);
    fleet.cut(1, 2);
    expect(fleet.advance(5000, anyDone).done).toEqual(oneEach.map((i) => i < 2));
    expect(fleet.advance(5000).done).not.toContain(false);
    expect(fleet.error()).toBeLessThanOrEqual(1e-6);
  });

  test('a load that steps in any round, even after the stop, is in the answer', () => {
    for (let round = 1; round < stopRound + 3; round++) {
      const fleet = ring();
      fleet.advance(round, never);
      fleet.loadMW[6] += 25;
      fleet.refresh();
      expect(fleet.advance(5000).done).not.toContain(false);
      expectClose(total(fleet.answer().outputMW), 595, 1e-6);
    }
  });

  test('a fresh test ignores the statuses left by an earlier one', () => {
    const [earlier, fresh] = [ring(), ring()];
    earlier.advance(5000);
    fresh.outbox.set(earlier.outbox);
    expect(fresh.advance(5000).round).toBe(stopRound);
    expect(fresh.answer()).toEqual(earlier.answer());
  });

  test('stopped agents keep their answer when a neighbour leaves', () => {
    const fleet = ring();
    fleet.advance(5000);
    const before = fleet.answer();
    fleet.cut(0, 1);
    fleet.cut(0, 11);
    expect(fleet.advance(50, (done) => done.includes(false)).done).not.toContain(false);
    expect(fleet.answer()).toEqual(before);
  });
});

sharedTest.each(['case118', 'pglib_opf_case118_ieee'])('four blocks stop by themselves on %s', async (name) => {
  expectTimelyStop(await loadCase(sharedPath('matpower', `${name}.m`)), {}, [13, 27, 40]);
});
