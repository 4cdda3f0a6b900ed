import type { Reply, Request } from '../protocol.js';

const RETRY_MS = { first: 250, longest: 2000 };

export type Send = (request: Request) => void;

/** Keeps a socket to the server open. Each new one begins with a `hello`; what is sent while there is none is dropped. */
export function connect(onReply: (reply: Reply) => void, onLoss: () => void): Send {
  let socket: WebSocket;
  let retryMs = RETRY_MS.first;
  const open = () => {
    socket = new WebSocket(`${location.origin.replace(/^http/, 'ws')}/ws`);
    socket.onopen = () => (retryMs = RETRY_MS.first);
    socket.onmessage = ({ data }) => onReply(JSON.parse(data));
    socket.onclose = () => {
      onLoss();
      setTimeout(open, retryMs);
      retryMs = Math.min(2 * retryMs, RETRY_MS.longest);
    };
  };
  open();
  return (request) => {
    if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(request));
  };
}
