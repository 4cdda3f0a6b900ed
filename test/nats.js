import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { needs, tempFolder } from './support.js';

const executable = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
  .map((folder) => join(folder, 'nats-server'))
  .find((path) => existsSync(path));

export const natsTest = needs(executable, 'nats-server is neither on the PATH nor in /usr/sbin');

/** A NATS server on a free loopback port, stopped when the calling test ends. Call it inside a `natsTest`. */
export async function startNats({ args = [] } = {}) {
  const store = tempFolder();
  let server;

  function start(port) {
    server = spawn(executable, ['-js', '-a', '127.0.0.1', '-p', String(port), '-sd', store, ...args], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    return new Promise((resolve, reject) => {
      let log = '';
      server.on('error', reject).on('close', () => reject(new Error(`nats-server ended:\n${log}`)));
      server.stderr.on('data', (text) => {
        log += text;
        if (log.includes('Server is ready')) resolve(Number(/client connections on [\d.]+:(\d+)/.exec(log)[1]));
      });
    });
  }

  async function stop() {
    if (server.kill('SIGKILL')) await once(server, 'exit');
  }

  onTestFinished(stop);
  const port = await start(-1);
  return {
    url: `nats://127.0.0.1:${port}`,
    port,
    stop,
    /** Leaves the server's sockets open but unanswered. */
    freeze: () => server.kill('SIGSTOP'),
    /** Stops the server if it runs, and starts it on the same port and store. */
    async restart(downMs = 0) {
      await stop();
      await sleep(downMs);
      await start(port);
    },
  };
}
