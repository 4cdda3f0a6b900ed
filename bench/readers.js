// Reading time against file size, and how fast oversized input is refused.
import { InputError, parseCase } from 'gridaccord';
import { bestSeconds, round } from './measure.js';

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i + 1)).join('\n');
const FORMATS = {
  'case.m': (size) => `function mpc = big\nmpc.baseMVA = 100;
mpc.bus = [\n${lines(size, (i) => `\t${i}\t1\t9.25\t3.5\t0\t0\t1\t1.0123456\t-12.345678\t230\t1\t1.1\t0.9;`)}\n];
mpc.gen = [\n${lines(size / 7, (i) => `\t${7 * i}\t60.5\t0\t50\t-50\t1.02\t100\t1\t120.5\t10;`)}\n];
mpc.branch = [\n${lines(size - 1, (i) => `\t${i}\t${i + 1}\t0.00123\t0.0456\t0.02\t250\t0\t0\t0\t0\t1\t-360\t360;`)}\n];
mpc.gencost = [\n${lines(size / 7, () => '\t2\t0\t0\t3\t0.0125\t20.5\t100;')}\n];\nmpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;`,
  'units.csv': (size) => `id,c0,c1,c2,minMW,maxMW\n${lines(size, (i) => `G${i},100,8.25,0.002,10,300`)}`,
  'case.json': (size) =>
    `{"version":1,"units":[${lines(size, (i) => `${i > 1 ? ',' : ''}{"id":"G${i}","cost":{"c1":8.25,"c2":0.002},"minMW":10,"maxMW":300}`)}]}`,
};

const reading = [];
for (const [file, write] of Object.entries(FORMATS)) {
  const [small, large] = [7000, 70_000].map((size) => Buffer.from(write(size)));
  const longer = await bestSeconds(() => parseCase(large, file));
  const shorter = (await bestSeconds(() => Array.from({ length: 10 }, () => parseCase(small, file)))) / 10;
  reading.push({
    file,
    '7,000 rows (s)': round(shorter),
    '70,000 rows (s)': round(longer),
    ratio: round(longer / shorter),
  });
}
console.table(reading);

const refusals = [];
for (const [limit, file, content] of [
  ['file size', 'case.m', Buffer.alloc(2 ** 26 + 1)],
  ['lines', 'units.csv', Buffer.from(FORMATS['units.csv'](1_000_001))],
  ['nesting', 'case.m', `x = ${'('.repeat(1e7)}`],
  ['computed numbers', 'case.m', `x = 1:1e6;\n${'x = x + 1;\n'.repeat(1e4)}`],
]) {
  const refuse = () => {
    try {
      parseCase(content, file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  refusals.push({ limit, 'refused in (s)': round(await bestSeconds(refuse, 1)) });
}
console.table(refusals);
