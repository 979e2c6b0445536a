#!/bin/bash
# Writes the CASSANDRA_* variables into the configuration, leaves root, and runs the command.
set -euo pipefail

[[ $# -gt 0 && $1 != -* ]] || set -- cassandra -f "$@"
[[ $1 == cassandra ]] || exec "$@"

if [[ $EUID == 0 ]]; then
  chown -R cassandra /var/lib/cassandra /var/log/cassandra
  exec setpriv --reuid=cassandra --regid=cassandra --clear-groups "$0" "$@"
fi

# The file is written in place, because it may be a mount.
rewrite() {
  local file=$CASSANDRA_CONF/$1 text
  text=$(sed -E "$2" "$file")
  printf '%s\n' "$text" >"$file"
}

read -r own_address _ < <(hostname -I)
listen=${CASSANDRA_LISTEN_ADDRESS-auto}
[[ $listen != auto ]] || listen=$own_address
broadcast=${CASSANDRA_BROADCAST_ADDRESS-$listen}
[[ $broadcast != auto ]] || broadcast=$own_address

declare -A settings=(
  [listen_address]=$listen
  [broadcast_address]=$broadcast
  [rpc_address]=${CASSANDRA_RPC_ADDRESS-0.0.0.0}
  [broadcast_rpc_address]=${CASSANDRA_BROADCAST_RPC_ADDRESS:-$broadcast}
  [cluster_name]=${CASSANDRA_CLUSTER_NAME-}
  [endpoint_snitch]=${CASSANDRA_ENDPOINT_SNITCH-}
  [num_tokens]=${CASSANDRA_NUM_TOKENS-}
)
for name in "${!settings[@]}"; do
  [[ -z ${settings[$name]} ]] || rewrite cassandra.yaml "s|^(# )?$name:.*|$name: ${settings[$name]}|"
done

rewrite cassandra.yaml "s|- seeds:.*|- seeds: \"${CASSANDRA_SEEDS:-$broadcast}\"|"
[[ -z ${CASSANDRA_DC-} ]] || rewrite cassandra-rackdc.properties "s|^dc=.*|dc=$CASSANDRA_DC|"
[[ -z ${CASSANDRA_RACK-} ]] || rewrite cassandra-rackdc.properties "s|^rack=.*|rack=$CASSANDRA_RACK|"

exec "$@"
