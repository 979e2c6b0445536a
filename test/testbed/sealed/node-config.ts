import { stringify } from 'yaml';
import { credentials } from './credentials.ts';
import { PAUSE_IMAGE } from './images.ts';
import { CONTROL_PLANE, type SealedNode } from './network.ts';

/** The files that node-init.sh expects in a node's folder, by name. */
export function nodeFiles(node: SealedNode, home: string): Record<string, string> {
  return {
    'containerd.toml': containerd(home),
    'kubelet.yaml': stringify(kubelet(home)),
    'proxy.yaml': stringify(PROXY),
    'pods.conflist': JSON.stringify(podNetwork(node)),
    'resolv.conf': `nameserver ${CONTROL_PLANE.address}\n`,
  };
}

// Root may lack CAP_SYS_RESOURCE, so nothing below lowers an OOM score or raises a hard limit.

function containerd(home: string): string {
  return `version = 2
root = "${home}/containerd"
disabled_plugins = ["io.containerd.internal.v1.opt"]

[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "${PAUSE_IMAGE}"
restrict_oom_score_adj = true
disable_apparmor = true
disable_hugetlb_controller = true
cni = { bin_dir = "/usr/lib/cni", conf_dir = "${home}" }
`;
}

function kubelet(home: string) {
  return {
    apiVersion: 'kubelet.config.k8s.io/v1beta1',
    kind: 'KubeletConfiguration',
    containerRuntimeEndpoint: 'unix:///run/containerd/containerd.sock',
    authentication: { x509: { clientCAFile: credentials.certificate }, webhook: { enabled: false } },
    authorization: { mode: 'AlwaysAllow' },
    clusterDomain: 'cluster.local',
    clusterDNS: [CONTROL_PLANE.address],
    resolvConf: '',
    volumePluginDir: `${home}/volume-plugins`,
    cgroupDriver: 'cgroupfs',
    failCgroupV1: false,
    failSwapOn: false,
    oomScoreAdj: 0,
    maxOpenFiles: 20_000,

    // The disk is the whole machine's, and an image that was collected could never be pulled again.
    imageGCHighThresholdPercent: 100,
    evictionHard: { 'nodefs.available': '0%', 'nodefs.inodesFree': '0%', 'imagefs.available': '0%' },
  };
}

const PROXY = {
  apiVersion: 'kubeproxy.config.k8s.io/v1alpha1',
  kind: 'KubeProxyConfiguration',
  clientConnection: { kubeconfig: credentials.kubeconfig },
  mode: 'nftables',
  oomScoreAdj: 0,
  // Zero leaves each of these machine-wide settings as it is.
  conntrack: { maxPerCore: 0, tcpEstablishedTimeout: '0s', tcpCloseWaitTimeout: '0s' },
};

function podNetwork({ podRange }: SealedNode) {
  const ipam = { type: 'host-local', subnet: podRange, routes: [{ dst: '0.0.0.0/0' }] };
  return { cniVersion: '0.4.0', name: 'pods', plugins: [{ type: 'ptp', ipam }] };
}
