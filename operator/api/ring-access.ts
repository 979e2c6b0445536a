/** The fields that say how to get into a ring. A ring has them, and so has a Job that brings its own. */
import { z } from 'zod';

import { dataKey, objectName, rules } from './fields.ts';

export const dnsLabel = z
  .string()
  .max(63)
  .regex(/^[a-z0-9]([-a-z0-9]*[a-z0-9])?$/);

const secret = objectName.describe('A Secret in the same namespace.');

export const credentials = z
  .object({
    secret,
    username: z.string().min(1).max(256).optional().describe("The role's name, if the Secret does not hold it."),
    usernameKey: dataKey.default('username').describe("The key that holds the role's name."),
    passwordKey: dataKey.default('password').describe('The key that holds its password.'),
  })
  .meta(
    rules({
      rule: "!has(self.username) || self.usernameKey == 'username'",
      message: 'give username or usernameKey, not both',
      fieldPath: '.username',
    }),
  );

export const certificates = z.object({
  ca: z
    .object({ secret, key: dataKey.default('ca.crt').describe('The key that holds them, in PEM.') })
    .optional()
    .describe("The authorities that signed the nodes' certificates. Default: the public ones."),
  client: z
    .object({
      secret,
      certificateKey: dataKey.default('tls.crt').describe('The key that holds the certificate, in PEM.'),
      privateKeyKey: dataKey.default('tls.key').describe('The key that holds its private key, in PEM.'),
    })
    .optional()
    .describe('The certificate to present, if Cassandra asks for one.'),
});

export const hostName = z
  .string()
  .max(253)
  .regex(/^[-_.:a-zA-Z0-9]+$/);

export const tls = certificates.extend({
  serverNames: z
    .array(hostName)
    .min(1)
    .max(100)
    .optional()
    .describe(
      "A node's certificate must have one of these names, or its address. Default: the Service's DNS names, or the contact points.",
    ),
  verifyName: z.boolean().default(true).describe('With `false`, any certificate from a trusted authority will do.'),
});
