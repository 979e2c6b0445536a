/** An upload in parts is no object until it is completed. That is what lets a write commit with no rename and no copy. */
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  ListMultipartUploadsCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';

import { present } from '../../errors/error.ts';
import { mapConcurrently } from '../concurrency.ts';
import { objectAt, prefixAt } from './client.ts';

const PARTS_AT_ONCE = 2;

export interface Upload {
  readonly id: string;
  /** Of its parts, in order. */
  readonly etags: readonly string[];
}

/** At least one part, and each but the last of exactly that size, as some servers demand. */
export async function* inParts(chunks: AsyncIterable<Uint8Array>, partBytes: number): AsyncGenerator<Buffer> {
  let held: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    bytes += chunk.length;
    while (bytes > partBytes) {
      const all = Buffer.concat(held);
      [held, bytes] = [[all.subarray(partBytes)], bytes - partBytes];
      yield all.subarray(0, partBytes);
    }
  }
  yield Buffer.concat(held);
}

export async function uploadParts(client: S3Client, url: string, parts: AsyncIterable<Buffer>): Promise<Upload> {
  const { UploadId } = await client.send(new CreateMultipartUploadCommand(objectAt(url)));
  const upload = { ...objectAt(url), UploadId };
  const sent: Promise<string>[] = [];
  try {
    for await (const Body of parts) {
      await sent.at(-PARTS_AT_ONCE);
      const part = client.send(new UploadPartCommand({ ...upload, PartNumber: sent.length + 1, Body }));
      const etag = part.then(({ ETag }) => present(ETag, 'ETag of a part'));
      // Its failure is met where it is awaited, which may be after another's.
      etag.catch(() => undefined);
      sent.push(etag);
    }
    return { id: present(UploadId, 'id of an upload'), etags: await Promise.all(sent) };
  } catch (error) {
    await Promise.allSettled(sent);
    await client.send(new AbortMultipartUploadCommand(upload)).catch(() => undefined);
    throw error;
  }
}

export async function completeUpload(client: S3Client, url: string, { id, etags }: Upload): Promise<void> {
  const Parts = etags.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
  await client.send(new CompleteMultipartUploadCommand({ ...objectAt(url), UploadId: id, MultipartUpload: { Parts } }));
}

/** Discards the unfinished uploads within a folder whose keys have this text in them. */
export async function abortUploads(client: S3Client, folder: string, text: string): Promise<void> {
  const { Bucket, Prefix } = prefixAt(folder);
  let after = {};
  for (;;) {
    const page = await client.send(new ListMultipartUploadsCommand({ Bucket, Prefix, ...after }));
    await mapConcurrently(page.Uploads?.filter(({ Key }) => Key?.includes(text)) ?? [], ({ Key, UploadId }) =>
      client.send(new AbortMultipartUploadCommand({ Bucket, Key, UploadId })),
    );
    if (!page.IsTruncated) return;
    after = { KeyMarker: page.NextKeyMarker, UploadIdMarker: page.NextUploadIdMarker };
  }
}
