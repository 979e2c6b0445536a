#!/bin/bash
# PID 1 of a node, in namespaces of its own: no mount below is seen outside, and every pod ends when this does.
# nodes.ts sets the variables. The working folder is the node's, with the files of node-config.ts.
set -euo pipefail

hostname "$NODE_NAME"

mount -t tmpfs tmpfs /run
mkdir -p "$(dirname "$(readlink -m /etc/resolv.conf)")"
[[ -e /etc/resolv.conf ]] || touch /etc/resolv.conf
mount --bind resolv.conf /etc/resolv.conf

for directory in /var/lib/cni /var/lib/kubelet /var/local /var/log; do
  mkdir -p "$directory" "root$directory"
  mount --bind "root$directory" "$directory"
done

mount -t tmpfs tmpfs /sys/fs/cgroup
for hierarchy in $CGROUP_HIERARCHIES; do
  mkdir "/sys/fs/cgroup/$hierarchy"
  mount -t cgroup -o "$hierarchy" cgroup "/sys/fs/cgroup/$hierarchy"
done

# The kubelet overwrites each of these settings unless it already has this value, and they are the whole machine's.
while read -r setting value; do
  [[ -e /proc/sys/$setting ]] || continue
  echo "$value" >"/run/${setting//\//.}"
  mount --bind "/run/${setting//\//.}" "/proc/sys/$setting"
done <<'SETTINGS'
kernel/keys/root_maxbytes 25000000
kernel/keys/root_maxkeys 1000000
kernel/panic 10
kernel/panic_on_oops 1
vm/overcommit_memory 1
vm/panic_on_oom 0
SETTINGS

mount --make-rshared /

containerd --config containerd.toml &
until [[ -S /run/containerd/containerd.sock ]]; do
  kill -0 $!
  sleep 0.1
done
touch runtime-ready

"$COMPONENTS" proxy --config proxy.yaml &
"$COMPONENTS" kubelet --config kubelet.yaml --kubeconfig "$KUBECONFIG" --node-ip "$NODE_ADDRESS" &

# A node that has lost one of its three daemons ends, rather than passing for a working one.
wait -n
