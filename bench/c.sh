#!/usr/bin/env bash
# Times the C API beside Lua 5.4: modules, a C host, single calls and start-up.
# It needs hyperfine, and Debian's lua5.4, liblua5.4-dev, lua-cjson, lua-lpeg and lua-luv.
set -euo pipefail
cd "$(dirname "$0")/.."
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

go build -o "$out/luajitgo" ./cmd/luajitgo
CGO_ENABLED=0 go build -o "$out/without-cgo" ./cmd/luajitgo
go run ./cmd/liblua "$out"
cc -O2 -I/usr/include/lua5.4 -o "$out/game" examples/c/game.c -llua5.4
cc -O2 -I/usr/include/lua5.4 -o "$out/calls" bench/testdata/calls.c -llua5.4

compare() { hyperfine --shell=none --style=basic --warmup 1 --min-runs 3 "$@"; }
ours=(env "LD_LIBRARY_PATH=$out")
for name in $(lua5.4 bench/drivers/cmodules.lua); do
  compare {lua5.4,"$out/luajitgo"}" bench/drivers/cmodules.lua $name"
done
compare {env,"${ours[*]}"}" $out/game examples/c/flock.lua 100"
compare {env,"${ours[*]}"}" $out/calls none"
compare {"$out/without-cgo","$out/luajitgo"}" -e return"
"$out/calls" >"$out/reference"
"${ours[@]}" "$out/calls" | cut -f2 | paste "$out/reference" -
