/** One pass over a managed ring: observe, decide, and take at most one step. */
import { messageOf } from '../../../../engine/protocol/wording.ts';
import type { Ring } from '../../../api/ring.ts';
import type { Managed } from '../../../api/ring-managed.ts';
import type { Client } from '../../../kube/client.ts';
import { ApiError, hasCode } from '../../../kube/connection.ts';
import { act, type Scene } from './act.ts';
import { survey } from './cassandra.ts';
import { keepCompanions, keepSuperuser } from './companions.ts';
import { nextStep, SURVEY } from './decide.ts';
import type { Step, View } from './model.ts';
import { readObjects, viewOf } from './observe.ts';
import { objectObstacle, specObstacle } from './obstacles.ts';

function refused(message: string): Step {
  return { reason: 'ChangeRefused', message };
}

async function decide(scene: Scene, view: View): Promise<Step> {
  const outcome = nextStep(view);
  if (outcome !== SURVEY) return outcome;
  return decide(scene, { ...view, survey: await survey(view, scene.login, scene.managed.datacenter) });
}

async function pass(client: Client, ring: Ring, managed: Managed): Promise<Step> {
  const wrong = specObstacle(ring, managed);
  if (wrong !== undefined) return refused(wrong);

  const objects = await readObjects(client, ring, managed);
  const obstacle = objectObstacle(ring, managed, objects) ?? (await keepCompanions(client, ring));
  if (obstacle !== undefined) return refused(obstacle);

  const view = viewOf(ring, managed, objects);
  const login = await keepSuperuser(client, ring, view);
  if (typeof login === 'string') return refused(login);

  const scene = { client, ring, managed, objects, view, login };
  const step = await decide(scene, view);
  try {
    if (step.action) await act(scene, step.action);
    return step;
  } catch (error) {
    if (error instanceof ApiError) throw error;
    return { reason: step.reason, message: `${step.message} Not yet done: ${messageOf(error)}` };
  }
}

/** The step that it gives has an action only if that was taken. */
export async function manage(client: Client, ring: Ring, managed: Managed): Promise<Step> {
  try {
    return await pass(client, ring, managed);
  } catch (error) {
    if (!hasCode(error, 400, 403, 422)) throw error;
    return refused(`The API server refused: ${error.message}`);
  }
}
