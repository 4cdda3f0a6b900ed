import type { Reply } from '../protocol.js';
import type { Verdict } from './readings.js';

export interface Tab {
  /** Forgets what it was showing, and says why there is nothing. */
  clear(verdict: Verdict): void;
  /** Takes a reply to the latest `configure`. */
  receive(reply: Reply): void;
}
