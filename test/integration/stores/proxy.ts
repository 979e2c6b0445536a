import { once } from 'node:events';
import { createServer, type IncomingMessage, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';

/** `cut` sends half of the answer's first bytes, `lose` none of an answer that the server did give. */
export type Fault = 'unavailable' | 'cut' | 'lose' | 'hang';

/** Stands between a client and a test's own server, notes the requests and spoils those that `fault` chooses. */
export async function startProxy(target: string) {
  const proxy = {
    endpoint: '',
    requests: [] as IncomingMessage[],
    fault: (_request: IncomingMessage): Fault | undefined => undefined,
    async stop() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };

  const server = createServer((request, response) => {
    proxy.requests.push(request);
    const fault = proxy.fault(request);
    if (fault === 'hang') return;
    if (fault === 'unavailable') {
      request.resume().on('end', () => response.writeHead(503).end());
      return;
    }

    const { hostname, port } = new URL(target);
    const { method, headers, url: path } = request;
    const onward = forward({ hostname, port, path, method, headers }, (answer) => {
      if (fault === 'lose') return void answer.resume().on('end', () => response.destroy());
      response.writeHead(answer.statusCode ?? 502, answer.headers);
      if (fault !== 'cut') return void answer.pipe(response);
      answer.once('data', (chunk) => response.write(chunk.subarray(0, chunk.length >> 1), () => response.destroy()));
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.endpoint = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return proxy;
}
