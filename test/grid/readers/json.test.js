import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { caseJsonSchema } from '../../../grid/readers/json-case.js';
import { parseCase } from '../../../index.js';
import { examplePath } from '../../support.js';

const text = readFileSync(examplePath('dispatch', 'three-unit.json'), 'utf8');

test.each([
  ['"maxMW": 400', '"maxMw": 400', /line 7: units\[1\] has the unknown key "maxMw"; did you mean "maxMW"/],
  ['"c2": 0.00198', '"C2": 0.00198', /line 7: .*did you mean "c2"/],
  ['"demandMW"', '"demand"', /line 4: .*did you mean "demandMW"/],
  ['"version": 1', '"version": 2, "novelty": 0', /version 2, newer than.*upgrade/],
  ['"version": 1,', '', /version is missing/],
  ['"minMW": 50', '"minMW": "50"', /line 8: units\[2\]\.minMW is "50"; expected number/],
  ['"minMW": 50', '"minMW": 50, "minMW": 60', /line 8: the key "minMW" appears twice/],
  ['"c0": 156.024', '"points": [[0, 0], [1, 1]]', /exactly one form/],
  ['"U3"', '"U1"', /line 8: unit "U1": the id is used twice/],
  ['900,', '900', /line 5: not valid JSON: comma expected/],
  ['900', '['.repeat(100_000), /nested too deeply/],
])('a case in which %s becomes %.30s is refused', (from, to, message) => {
  expect(() => parseCase(text.replace(from, to), 'case.json')).toThrow(message);
});

test('the published schema is the one that the reader uses', () => {
  const published = readFileSync(new URL('../../../docs/case.schema.json', import.meta.url), 'utf8');
  expect(JSON.parse(published)).toEqual(caseJsonSchema());
});

test('files past the limits are refused', () => {
  expect(() => parseCase(new Uint8Array(2 ** 26 + 1), 'big.json')).toThrow('the limit is 64 MiB');
  expect(() => parseCase('A,1,1\n'.repeat(1_000_001), 'long.csv')).toThrow('the limit is 1,000,000');
});
