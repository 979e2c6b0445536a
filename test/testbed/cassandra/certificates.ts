import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installPackages } from '../host/apt.ts';
import { exec, findOnPath } from '../host/exec.ts';
import { findJava } from './java.ts';

/**
 * Fills a folder with two authorities, `ca` and `stranger`, and with the certificates `node` and `client` from the first.
 * Each is NAME.crt and NAME.key, and both together are NAME.pem. The client's is also client.p12 and client.jks, and `ca`
 * is also trust.p12 and trust.jks. All the stores have the one password.
 */
export async function makeCertificates(folder: string, nodeName: string, password: string): Promise<void> {
  if (!findOnPath('openssl')) await installPackages(['openssl']);
  const java = await findJava();
  const run = (program: string, words: string) => exec([program, ...words.split(' ')], { cwd: folder });
  const keytool = (words: string) =>
    run(java === 'java' ? 'keytool' : join(dirname(java), 'keytool'), `${words} -noprompt`);

  const issue = async (name: string, more = '') => {
    const request = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.crt`;
    await run('openssl', request + more);
    const parts = ['key', 'crt'].map((extension) => readFileSync(join(folder, `${name}.${extension}`)));
    writeFileSync(join(folder, `${name}.pem`), Buffer.concat(parts));
  };
  const signed = ' -CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE';
  await Promise.all([issue('ca'), issue('stranger')]);
  await Promise.all([issue('node', `${signed} -addext subjectAltName=DNS:${nodeName}`), issue('client', signed)]);

  for (const name of ['node', 'client']) {
    await run('openssl', `pkcs12 -export -in ${name}.pem -out ${name}.p12 -passout pass:${password}`);
  }
  await Promise.all([
    keytool(`-importcert -file ca.crt -keystore trust.jks -storetype JKS -storepass ${password}`),
    keytool(`-importcert -file ca.crt -keystore trust.p12 -storetype PKCS12 -storepass ${password}`),
    keytool(
      `-importkeystore -srckeystore client.p12 -srcstorepass ${password} ` +
        `-destkeystore client.jks -deststoretype JKS -deststorepass ${password}`,
    ),
  ]);
}
