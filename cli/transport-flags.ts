import { InputError } from '../grid/errors.js';
import { choice, numeric, text, toggle, type Values } from './command.js';
import type { recordFlags } from './flags.js';
import { wireFlags } from './wire-flags.js';

const hostFlags = {
  hosts: numeric('hosts', 'How many processes share the agents', 'one a core, from 2 to 4'),
  nats: text('Address of the NATS server, such as nats://127.0.0.1:4222'),
  'self-stop': toggle("End on the agents' own termination test, not on the observer's word"),
  ...wireFlags,
};

export const transportFlags = {
  transport: choice(['memory', 'ws', 'nats'], 'What carries the messages', 'memory, or nats with --nats'),
  ...hostFlags,
};

export const remoteFlags = {
  remote: numeric('remote', 'How many of the hosts join from elsewhere, with the host command', '0'),
  wait: numeric('wait', 'Seconds that the hosts have to join', '60, or 600 with --remote'),
};

export type TransportValues = Values<typeof transportFlags & typeof recordFlags> & Partial<Values<typeof remoteFlags>>;

/** Whether the agents are to run in other processes. Refuses the flags that do not go with the answer. */
export function usesHosts(values: TransportValues): boolean {
  const { transport = values.nats === undefined ? 'memory' : 'nats' } = values;
  const given = (names: string[]) => names.find((name) => values[name as keyof TransportValues] !== undefined);
  if (transport === 'memory') {
    const flag = given(Object.keys({ ...hostFlags, ...remoteFlags }));
    if (flag) throw new InputError(`--${flag} needs --transport ws or --transport nats`);
    return false;
  }
  const flag = given(['trace', 'report']);
  if (flag) {
    throw new InputError(
      `--${flag} needs the agents' messages, which hosts keep between them; --transport memory takes the very same rounds`,
    );
  }
  return true;
}
