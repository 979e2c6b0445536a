import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, fingerprint } from '../host/cache.ts';
import { exec, findOnPath } from '../host/exec.ts';
import { sourceDirectory } from '../host/paths.ts';
import { versions } from '../versions.ts';

/** Without inlining and debug information, Kubernetes compiles much sooner and is still fast enough for tests. */
const COMPILER_FLAGS = ['-trimpath', '-gcflags=all=-dwarf=false -l'];
const STRIP = '-s -w';

/** Programs built from their Go modules. Each function gives the path of the executable, building it on first use. */
export const goPrograms = {
  kubectl: () => kubernetesProgram('kubectl'),
  kubernetesComponents: () => kubernetesProgram('components'),
  helm: () => install('helm', 'helm.sh/helm/v4/cmd/helm', versions.helm),
  kind: () => install('kind', 'sigs.k8s.io/kind', versions.kind),
  coredns: () =>
    build('coredns', versions.coredns, 'coredns', STRIP, (directory) =>
      go(directory, 'mod', 'edit', `-require=github.com/coredns/coredns@v${versions.coredns}`),
    ),
};

function kubernetesProgram(name: string): Promise<string> {
  const [major, minor] = versions.kubernetes.split('.');
  const stamps = ['k8s.io/component-base/version', 'k8s.io/client-go/pkg/version'].flatMap((owner) => [
    `-X ${owner}.gitVersion=v${versions.kubernetes}`,
    `-X ${owner}.gitMajor=${major}`,
    `-X ${owner}.gitMinor=${minor}`,
  ]);
  const linkerFlags = [STRIP, ...stamps].join(' ');
  return build(`kubernetes-${name}`, versions.kubernetes, `kubernetes/${name}`, linkerFlags, requireKubernetes);
}

/** k8s.io/kubernetes asks for its sibling modules at v0.0.0. Release v1.X.Y goes with v0.X.Y of each of them. */
async function requireKubernetes(directory: string): Promise<void> {
  const module = `k8s.io/kubernetes@v${versions.kubernetes}`;
  const { GoMod } = JSON.parse(await go(directory, 'mod', 'download', '-json', module)) as { GoMod: string };

  const siblingVersion = versions.kubernetes.replace(/^1/, 'v0');
  const replacements = [...readFileSync(GoMod, 'utf8').matchAll(/(\S+) => \.\/staging/g)].map(
    ([, sibling]) => `-replace=${sibling}=${sibling}@${siblingVersion}`,
  );
  await go(directory, 'mod', 'edit', `-require=${module}`, ...replacements);
}

async function build(
  name: string,
  version: string,
  folder: string,
  linkerFlags: string,
  addRequirements: (directory: string) => Promise<unknown>,
): Promise<string> {
  const source = join(sourceDirectory, 'go', folder);
  const entry = await cached(`${name}-${version}-${fingerprint(source)}`, async (directory) => {
    cpSync(source, directory, { recursive: true });
    await go(directory, 'mod', 'init', name);
    await addRequirements(directory);
    await go(directory, 'build', '-mod=mod', '-buildvcs=false', ...COMPILER_FLAGS, `-ldflags=${linkerFlags}`, '.');
  });
  return join(entry, name);
}

async function install(name: string, goPackage: string, version: string): Promise<string> {
  const entry = await cached(`${name}-${version}`, (directory) =>
    go(directory, 'install', ...COMPILER_FLAGS, `-ldflags=${STRIP}`, `${goPackage}@v${version}`),
  );
  return join(entry, name);
}

function go(directory: string, ...args: string[]): Promise<string> {
  if (!findOnPath('go')) throw new Error('The testbed needs Go on the PATH to build its tools.');
  return exec(['go', ...args], { cwd: directory, env: { CGO_ENABLED: '0', GOBIN: directory, GOWORK: 'off' } });
}
