import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { WebSocketServer } from 'ws';
import { createPlan } from '../../coordinator/plan.js';
import { isLoopback, listen, urlHost } from '../../grid/listen.js';
import { attend } from './connection.js';
import { checkDrawable, type Offer } from './offer.js';
import { MOST_BYTES } from './requests.js';

const MOST_PAGES = 32;

const ASSETS = [
  ['/', 'index.html', 'text/html'],
  ['/page.js', 'page.js', 'text/javascript'],
  ['/page.css', 'page.css', 'text/css'],
];

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data: blob:; connect-src 'self'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

/** Refuses other sites' pages, and names that another site could have pointed at this machine. */
function isTrusted({ headers: { host = '', origin } }: IncomingMessage, bound: string): boolean {
  const name = host.toLowerCase().replace(/:\d+$/, '');
  const ours = [bound, hostname(), `${hostname()}.local`].some((known) => known.toLowerCase() === name);
  const known = isLoopback(name) || (!isLoopback(bound) && (ours || isIP(name.replace(/^\[|\]$/g, '')) > 0));
  return known && (origin === undefined || origin === `http://${host}`);
}

/** Serves the live page until the process ends. Returns its address. */
export async function serveView(offer: Offer, host: string, port: number): Promise<string> {
  checkDrawable(offer.grid.units.length);
  // Bad options are better refused here than on every page.
  createPlan(offer.grid, offer.options);
  const assets = new Map(
    ASSETS.map(([path, file, type]) => [
      path,
      { type, body: readFileSync(new URL(`../assets/${file}`, import.meta.url)) },
    ]),
  );
  const pathOf = ({ url = '' }: IncomingMessage) => url.split('?')[0];

  const server = createServer((request, response) => {
    const asset = assets.get(pathOf(request));
    const answer = (status: number, body: string | Buffer, type = 'text/plain') =>
      response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(body);
    if (!isTrusted(request, host)) answer(403, 'This server answers only its own page, under its own name.');
    else if (request.method !== 'GET' && request.method !== 'HEAD') answer(405, 'Only GET is served.');
    else if (asset) answer(200, asset.body, asset.type);
    else answer(404, 'Not found.');
  });

  const sockets = new WebSocketServer({ noServer: true, maxPayload: MOST_BYTES });
  server.on('upgrade', (request, stream, head) => {
    const refuse = (status: string) =>
      stream.on('error', () => {}).end(`HTTP/1.1 ${status}\r\n\r\n`, () => stream.destroy());
    if (!isTrusted(request, host)) refuse('403 Forbidden');
    else if (pathOf(request) !== '/ws') refuse('404 Not Found');
    else if (sockets.clients.size >= MOST_PAGES) refuse('503 Service Unavailable');
    else sockets.handleUpgrade(request, stream, head, (socket) => attend(socket, offer));
  });
  return `http://${urlHost(host)}:${await listen(server, host, port)}/`;
}
