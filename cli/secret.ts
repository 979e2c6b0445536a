import { RingsideError } from '../engine/errors/error.ts';

/** The secret that a job's processes know each other by. */
export async function jobSecret(): Promise<string> {
  const { environment } = await import('../engine/protocol/launch.ts');
  const secret = process.env[environment.secret];
  if (!secret)
    throw new RingsideError('MISSING_SECRET', `The variable ${environment.secret} must hold the job's secret.`);
  return secret;
}
