import { connect, credsAuthenticator, type NatsConnection } from '@nats-io/transport-node';
import { InputError, messageOf } from '../../grid/errors.js';
import { readInput } from '../../grid/files.js';
import { originOf, parseUrl, timeoutMs, type WireOptions } from './options.js';
import { readTls } from './tls.js';

export const NATS_SCHEMES = ['nats', 'tls'];

export type NatsOptions = Pick<WireOptions, 'tls' | 'credentials' | 'timeoutSeconds'> & { url: string };

function login({ username, password }: URL): { user?: string; pass?: string; token?: string } {
  if (password) return { user: decodeURIComponent(username), pass: decodeURIComponent(password) };
  return username ? { token: decodeURIComponent(username) } : {};
}

/** The connection tries for ever to come back after a cut; the caller decides how long an outage may last. */
export async function connectNats(options: NatsOptions): Promise<NatsConnection> {
  const url = parseUrl(options.url, NATS_SCHEMES);
  const timeout = timeoutMs(options);
  const pems = readTls(options.tls);
  const secure = url.protocol === 'tls:' || pems.ca !== undefined || pems.cert !== undefined;
  // Without `host`, the certificate of a server named by its IP address would be checked against "localhost".
  const tls = { ...pems, host: url.hostname.replace(/^\[|\]$/g, '') };
  const authenticator = options.credentials ? credsAuthenticator(readInput(options.credentials)) : undefined;
  try {
    return await connect({
      servers: url.host,
      name: 'gridaccord',
      ...login(url),
      ...(authenticator && { authenticator }),
      ...(secure && { tls }),
      timeout,
      maxReconnectAttempts: -1,
      reconnectTimeWait: Math.min(250, timeout / 10),
      reconnectJitter: 20,
      reconnectJitterTLS: 20,
      // A frozen server is noticed after three intervals, before the silence is blamed on a peer.
      pingInterval: timeout / 5,
      maxPingOut: 2,
    });
  } catch (error) {
    throw new InputError(`cannot connect to the NATS server at ${originOf(url)}: ${messageOf(error)}`);
  }
}
