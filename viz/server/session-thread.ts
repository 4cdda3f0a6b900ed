// The thread of one connection. It passes on replies as text, and a number for each request that it has dealt with.
import { parentPort, workerData } from 'node:worker_threads';
import type { Offer } from './offer.js';
import { Session } from './session.js';

const session = new Session(workerData as Offer, (reply) => parentPort!.postMessage(JSON.stringify(reply)));
let queue = Promise.resolve();

parentPort!.on('message', (text: string) => {
  queue = queue.then(() => session.receive(text)).then(() => parentPort!.postMessage(text.length));
});
setInterval(() => session.tick(), 10);
