// Loaded into an operator, it kills the process once a write has taken effect, before the operator has seen the answer.
import { subscribe } from 'node:diagnostics_channel';
import { writeSync } from 'node:fs';

subscribe('http.client.response.finish', ({ request, response }) => {
  if (request.method === 'GET' || response.statusCode >= 300) return;
  writeSync(1, `${request.method} ${request.path}\n`);
  process.kill(process.pid, 'SIGKILL');
});
