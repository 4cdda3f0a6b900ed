import type { AddressInfo, Server } from 'node:net';
import { InputError } from './errors.js';
import { checkNumber } from './limits.js';

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);

/** A host as it is written in a URL. */
export const urlHost = (host: string): string => (host.includes(':') ? `[${host}]` : host);

const REASONS: Record<string, string> = {
  EADDRINUSE: 'the port is busy; choose another, or 0 for any free one',
  EACCES: 'permission denied; choose a port above 1023',
  EADDRNOTAVAIL: 'that is not an address of this machine',
  ENOTFOUND: 'no such host',
};

/** Starts a server, and gives the port that it got. */
export function listen(server: Server, host: string, port: number): Promise<number> {
  checkNumber('the port', port, { min: 0, max: 65_535, whole: true });
  // Node would take an empty host to mean every address.
  if (host === '') throw new InputError('the host is empty; expected an address, such as 127.0.0.1');
  return new Promise((resolve, reject) => {
    server.once('error', ({ code = '', message }: NodeJS.ErrnoException) =>
      reject(new InputError(`cannot listen on ${urlHost(host)}:${port}: ${REASONS[code] ?? message}`)),
    );
    server.listen(port, host, () => resolve((server.address() as AddressInfo).port));
  });
}
