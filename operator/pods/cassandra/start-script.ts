/**
 * The first process of a managed ring's pod. It starts Cassandra through the image's entry point, and carries out the order
 * in the pod's annotation. A node that has joined starts without any, and so without the operator.
 */

/** `clean` is followed by a word that names the ring's members, and is carried out once for each such word. */
export type Order = 'found' | 'join' | 'leave' | 'rest' | `clean ${string}`;

export const DATA_FOLDER = '/var/lib/cassandra';
export const ORDER_FOLDER = '/var/run/ringside';
export const CQL_PORT = 9042;

const NOTES = `${DATA_FOLDER}/ringside`;

/** Exists once the node has served clients, which it does only as a full member. */
export const JOINED_FILE = `${NOTES}/joined`;

/** The termination message of a node that has left. Cassandra refuses to start such a node with the same words. */
export const DECOMMISSIONED = 'This node was decommissioned';

export const START_SCRIPT = `
trap exit TERM
mkdir -p ${NOTES} || exit

order() { cat ${ORDER_FOLDER}/order; }
noted() { [[ -e ${NOTES}/$1 ]]; }
note() { echo "$2" > "${NOTES}/$1" && sync "${NOTES}/$1" ${NOTES}; }
tool() { MAX_HEAP_SIZE=128M nodetool "$@"; }
addresses() { getent ahostsv4 "$1" | cut -d ' ' -f 1 | sort -u; }
farewell() { echo '${DECOMMISSIONED}.' | tee /dev/termination-log; exit 0; }

noted left && farewell

if ! noted joined; then
  echo 'This volume has no node yet. Waiting for the operator to admit it to the ring.'
  until [[ $(order) == found || $(order) == join ]]; do sleep 0.5; done
fi

# A node that is its own seed can start with all others down, but never streams in its data.
if { noted joined && ! noted leaving; } || { ! noted joined && [[ $(order) == found ]]; }; then
  # Of pods that start together, the last to find itself finds all the others.
  until seeds=$(addresses "$ALL_PODS") && grep -qxF "$POD_IP" <<< "$seeds"; do sleep 0.5; done
else
  until seeds=$(addresses "$READY_PODS" | grep -vxF "$POD_IP"); do sleep 0.5; done
fi
export CASSANDRA_SEEDS=$(paste -sd , <<< "$seeds")

# Of two lines with the same key, Cassandra takes the later.
printf '\\n%s\\n' "$MORE_YAML" >> "$CASSANDRA_CONF/cassandra.yaml" || exit

leave() {
  note leaving || return
  # The operator has checked the replication factors. Cassandra's own check would count its system keyspaces too.
  tool decommission --force
  # That also succeeds while an earlier one is still under way.
  tool netstats | grep -q '^Mode: DECOMMISSIONED' && note left && farewell
}

clean() {
  [[ $(cat ${NOTES}/cleaned 2> /dev/null) == "$1" ]] || { tool cleanup && note cleaned "$1"; }
}

obey() {
  until (: < /dev/tcp/127.0.0.1/${CQL_PORT}) 2> /dev/null && note joined; do sleep 0.5; done
  while sleep 1; do
    read -r verb members <<< "$(order)"
    case $verb in
      leave) leave || sleep 10 ;;
      clean) clean "$members" || sleep 10 ;;
    esac
  done
}

docker-entrypoint.sh cassandra -f &
server=$!
trap 'kill $server; wait $server; exit 0' TERM
obey &
wait -n
`;
