#!/usr/bin/env bash
# Starts Ceph's S3 gateway and Redis on loopback, runs examples/s3 against them with the AWS SDK, and stops them.
# With arguments, it runs that command in place of the examples.

source "$(dirname "$0")/setup.sh"

install_packages radosgw ceph-mon ceph-osd redis-server unzip
[[ -f dist/index.js ]] || build_from_source
[[ examples/s3/node_modules/.package-lock.json -nt examples/s3/package-lock.json ]] ||
  npm ci --prefix examples/s3 --ignore-scripts --no-audit --no-fund

work=$(mktemp -d)
servers=()
stop() {
  ((${#servers[@]} == 0)) || kill -KILL "${servers[@]}" || true
  wait 2>/dev/null
  rm -rf "$work"
}
trap stop EXIT

start() {
  "$@" >"$work/$1.log" 2>&1 &
  servers+=($!)
}

wait_for() {
  for _ in {1..360}; do
    ! (: <>"/dev/tcp/127.0.0.1/$2") 2>/dev/null || return 0
    sleep 0.5
  done
  echo "$1 did not start" >&2 && tail "$work"/*.log >&2 && exit 1
}

monitor_port=$(free_port) s3_port=$(free_port) redis_port=$(free_port)
cluster=$(node -p 'crypto.randomUUID()') disk=$(node -p 'crypto.randomUUID()')

export CEPH_CONF=$work/ceph.conf
cat >"$CEPH_CONF" <<END
[global]
fsid = $cluster
mon_host = v2:127.0.0.1:$monitor_port
public_addr = 127.0.0.1
cluster_addr = 127.0.0.1
ms_bind_msgr1 = false
ms_mon_client_mode = crc
auth_cluster_required = none
auth_service_required = none
auth_client_required = none
run_dir = $work
log_file =
mon_cluster_log_file = $work/cluster.log
crash_dir = $work/crashes
mon_data = $work/mon
mon_data_avail_crit = 0
osd_data = $work/osd
osd_objectstore = memstore
osd_pool_default_size = 1
osd_pool_default_pg_num = 4
osd_pool_default_pgp_num = 4
osd_crush_chooseleaf_type = 0
rgw_data = $work/rgw
rgw_dns_name = localhost
rgw_frontends = beast endpoint=127.0.0.1:$s3_port
END

export AWS_ENDPOINT_URL=http://127.0.0.1:$s3_port AWS_REGION=us-east-1 AWS_ACCESS_KEY_ID=example AWS_SECRET_ACCESS_KEY=example
# The SDK must look nowhere else.
export AWS_EC2_METADATA_DISABLED=true AWS_CONFIG_FILE=/dev/null AWS_SHARED_CREDENTIALS_FILE=/dev/null
unset AWS_PROFILE AWS_SESSION_TOKEN AWS_ENDPOINT_URL_S3
export REDIS_HOST=127.0.0.1 REDIS_PORT=$redis_port

mkdir "$work"/{osd,rgw,tmp}
start redis-server --bind 127.0.0.1 --port "$redis_port" --save '' --dir "$work"
monmaptool --create --fsid "$cluster" --addv a "[v2:127.0.0.1:$monitor_port]" "$work/monmap" >/dev/null
ceph-mon --mkfs --id a --monmap "$work/monmap"
start ceph-mon --foreground --id a
wait_for "Ceph's monitor" "$monitor_port"
ceph osd new "$disk" >/dev/null
ceph-osd --mkfs --id 0 --osd-uuid "$disk"
start ceph-osd --foreground --id 0
start radosgw --foreground
wait_for "Ceph's gateway" "$s3_port"
radosgw-admin user create --uid example --display-name Example --access-key example --secret example >/dev/null
wait_for Redis "$redis_port"

if (($# > 0)); then
  "$@"
else
  npx tsc -p examples/s3
  TMPDIR=$work/tmp LC_ALL=C.UTF-8 node --test --test-reporter=spec examples/s3/examples.test.mjs
fi
