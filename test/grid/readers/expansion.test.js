import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkExpansion } from '../../../grid/expansion.js';
import { loadCase, loadExpansion } from '../../../grid/load.js';
import { expansionJsonSchema } from '../../../grid/readers/expansion.js';
import { parseExpansion } from '../../../grid/readers/parse.js';
import { corridor } from '../../reference/expand-support.js';
import { examplePath } from '../../support.js';

const path = examplePath('expansion', 'garver-fixed-dispatch.json');
const text = readFileSync(path, 'utf8');

test.each([
  ['"maxNew"', '"maxnew"', /line 15: corridors\[0\] has the unknown key "maxnew"; did you mean "maxNew"/],
  ['"maxNew": 5', '"maxNew": 1.5', /line 15: corridors\[0\]\.maxNew is 1\.5; expected a whole number/],
  ['"maxNew": 5', '"maxNew": 101', /line 15: corridors\[0\]: maxNew is 101;.*at most 100/],
  ['"reactance": 0.38', '"reactance": 0', /line 16: corridors\[1\]\.reactance is 0/],
  ['"to": 3', '"to": 9', /line 16: corridors\[1\]: to is "9"; no bus has that id/],
  ['"to": 3', '"to": "1"', /joins bus "1" to itself/],
  ['"id": 2', '"id": "1"', /line 8: buses\[1\]: the id "1" is used twice/],
  ['"loadMW": 80', '"loadMW": -80', /buses\[0\]\.loadMW is -80/],
])('a case in which %s becomes %s is refused', (from, to, message) => {
  expect(() => parseExpansion(text.replace(from, to), 'case.json')).toThrow(message);
});

test('a case of the other kind is called what it is', async () => {
  await expect(loadCase(path)).rejects.toThrow('this is an expansion case');
  await expect(loadExpansion(examplePath('dispatch', 'three-unit.json'))).rejects.toThrow('this is a dispatch case');
  await expect(loadExpansion('twelve-unit')).rejects.toThrow('is a dispatch case');
  await expect(loadExpansion(examplePath('network', 'six-bus.m'))).rejects.toThrow('not an expansion case');
});

test('every corridor gets a name of its own, and keeps it when checked again', () => {
  const corridors = [corridor(1, 'b'), corridor('b', 1), corridor(1, 'b'), corridor(1, 'b', { id: '1-b#2' })];
  const checked = checkExpansion({ name: 'twins', buses: [{ id: 1 }, { id: 'b' }], corridors });
  expect(checked.corridors.map(({ id }) => id)).toEqual(['1-b', 'b-1', '1-b#3', '1-b#2']);
  expect(checkExpansion(checked)).toEqual(checked);
});

test('cases built in code are checked, sizes included', () => {
  const buses = Array.from({ length: 1001 }, (_, id) => ({ id }));
  const check = (corridors) => () => checkExpansion({ buses: buses.slice(0, 2), corridors });
  expect(() => checkExpansion({ buses, corridors: [] })).toThrow('the limit is 1,000');
  expect(check(Array(101).fill(corridor(0, 1, { maxNew: 100 })))).toThrow('too many candidate circuits');
  expect(check([corridor(0, 1, { limitMW: NaN })])).toThrow('corridors[0]: limitMW is NaN');
  expect(check([null])).toThrow('expected an object');
});

test('the published schema is the one that the reader uses', () => {
  const published = readFileSync(new URL('../../../docs/expansion.schema.json', import.meta.url), 'utf8');
  expect(JSON.parse(published)).toEqual(expansionJsonSchema());
});
