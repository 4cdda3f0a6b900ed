// How much faster two jobs are than one. Pass studies, or none for the built-in ones that take long enough to tell.
import { availableParallelism } from 'node:os';
import { sweep } from 'gridaccord';
import { bestSeconds, round } from './measure.js';

const studies = process.argv.length > 2 ? process.argv.slice(2) : ['topologies', 'faults', 'complexity'];
if (availableParallelism() < 2) console.error('This machine has one core, so two jobs cannot be faster.');

const rows = [];
for (const study of studies) {
  let result;
  const time = (jobs) => bestSeconds(async () => (result = await sweep(study, { jobs })), 1);
  const [one, two] = [await time(1), await time(2)];
  rows.push({
    study,
    runs: result.runs.length,
    '1 job (s)': round(one),
    '2 jobs (s)': round(two),
    ratio: round(one / two),
  });
}
console.table(rows);
