-- Runs a kernel of SciMark, on its FFI arrays, for a fixed number of cycles.
-- usage, in LuaJIT-test-cleanup/bench: scimark.lua NAME CYCLES
local name, cycles = arg[1], tonumber(arg[2])
local source = assert(io.open "scimark-2010-12-20.lua"):read "*a"
local kernels = source:sub(1, (assert(source:find("-- Main program.", 1, true))))
local benchmarks = assert(load(kernels .. "-\narray_init() rand_init(RANDOM_SEED) return benchmarks", "=scimark"))()
local sizes = benchmarks.small[name]
print(benchmarks[name](unpack(sizes))(cycles, unpack(sizes)))
