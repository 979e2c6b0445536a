import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';

import { pipInstall } from '../../spark/install.ts';
import { freePort } from '../host/free-port.ts';
import { versions } from '../versions.ts';
import { startServer } from './process.ts';

const credentials = { accessKeyId: 'testing', secretAccessKey: 'testing' };

/** With these in its environment, a process never asks a cloud's metadata service for credentials or a region. */
export const NO_CLOUD = { AWS_EC2_METADATA_DISABLED: 'true', AWS_REGION: 'us-east-1' };

/** moto's S3 server on loopback, with one bucket. */
export async function startS3(bucket: string) {
  Object.assign(process.env, NO_CLOUD);
  const env = { PYTHONPATH: await pipInstall('moto[server]', versions.moto) };
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const command = ['python3', '-m', 'moto.server', '--host', '127.0.0.1', '--port', String(port)] as const;
  const stopServer = await startServer('S3', command, { env }, async () => (await fetch(`${endpoint}/moto-api/`)).ok);

  const client = new S3Client({ endpoint, credentials, region: NO_CLOUD.AWS_REGION, forcePathStyle: true });
  await client.send(new CreateBucketCommand({ Bucket: bucket }));
  return {
    url: `s3://${bucket}`,
    endpoint,
    client,
    conf: {
      'spark.hadoop.fs.s3a.endpoint': endpoint,
      'spark.hadoop.fs.s3a.endpoint.region': NO_CLOUD.AWS_REGION,
      'spark.hadoop.fs.s3a.path.style.access': 'true',
      'spark.hadoop.fs.s3a.access.key': credentials.accessKeyId,
      'spark.hadoop.fs.s3a.secret.key': credentials.secretAccessKey,
    },
    async stop() {
      client.destroy();
      await stopServer();
    },
  };
}
