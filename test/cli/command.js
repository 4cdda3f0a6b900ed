import { spawn } from 'node:child_process';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '../..');

/** Starts the built command. `done` gives its exit code and output; `printed` waits for text on either stream. */
export function start(args, options = {}) {
  const child = spawn(process.execPath, [join(root, 'dist/cli/main.js'), ...args.map(String)], {
    cwd: root,
    ...options,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const done = new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
  const printed = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout + output.stderr);
        if (match) resolve(match);
      };
      child.stdout.on('data', look);
      child.stderr.on('data', look);
      look();
      done.then(() => reject(new Error(`ended without printing ${pattern}: ${output.stderr}`)));
    });
  return { child, done, printed };
}

export const gridaccord = (...args) => start(args).done;

export async function json(...args) {
  const { code, stdout, stderr } = await gridaccord(...args, '--json');
  if (!stdout) throw new Error(`exit ${code}: ${stderr}`);
  return { code, stderr, ...JSON.parse(stdout) };
}
