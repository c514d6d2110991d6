package bench

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// systemModules is where Debian installs luacheck, Penlight, dkjson and markdown.
const systemModules = "/usr/share/lua/5.1"

// luaJITBenchmarks is those of PARAM_x86.txt, at sizes that its interpreter
// also finishes in seconds.
var luaJITBenchmarks = []struct {
	name, size string
	check      Check
	inputFrom  []string
}{
	{name: "array3d", size: "200"}, {name: "binary-trees", size: "14"}, {name: "chameneos", size: "1e6"},
	{name: "coroutine-ring", size: "5e6"}, {name: "euler14-bit", size: "3e6"}, {name: "fannkuch", size: "10"},
	{name: "fasta", size: "1e6"}, {name: "k-nucleotide", inputFrom: []string{"fasta.lua", "2e5"}}, {name: "life"},
	{name: "mandelbrot", size: "1500"}, {name: "mandelbrot-bit", size: "1500"}, {name: "md5", size: "2000"},
	{name: "nbody", size: "1e6"}, {name: "nsieve", size: "9"}, {name: "nsieve-bit", size: "10"},
	{name: "nsieve-bit-fp", size: "9"}, {name: "partialsums", size: "3e6"}, {name: "pidigits-nogmp", size: "2000"},
	{name: "ray", size: "5"}, {name: "recursive-ack", size: "10"}, {name: "recursive-fib", size: "37"},
	{name: "revcomp", inputFrom: []string{"fasta.lua", "1e6"}}, {name: "scimark-fft", size: "4000"},
	{name: "scimark-lu", size: "600"}, {name: "scimark-sor", size: "5000"}, {name: "scimark-sparse", size: "12000"},
	{name: "series", size: "3000", check: CheckSelf}, {name: "spectral-norm", size: "1500"},
	{name: "sum-file", inputFrom: []string{"-e", "io.write(io.open('SUMCOL_1.txt'):read('*a'):rep(3000))"}},
}

// outsideGroups lists the workloads that other people wrote, the idioms, and the
// probes of the heap. Their code lies under trees and modules, and ours under drivers.
func outsideGroups(trees, modules, drivers string) []group {
	driver := func(name string, args ...string) []string {
		return append([]string{filepath.Join(drivers, name)}, args...)
	}
	// inTree makes a workload that runs in a folder of trees, if file is there.
	inTree := func(name, tree, folder, file string, check Check, args []string) workload {
		w := workload{name: name, dir: filepath.Join(trees, tree, folder), args: args, check: check}
		if trees == "" {
			w.missing = fmt.Sprintf("skipped %s: LUA_SUITES is not set", tree)
		} else if path := filepath.Join(w.dir, file); !exists(path) {
			w.missing = fmt.Sprintf("skipped %s: no file %s", tree, path)
		}
		return w
	}
	needs := func(name, debianPackage, file string) string {
		if exists(filepath.Join(modules, file)) {
			return ""
		}
		return fmt.Sprintf("skipped %s: Debian's %s is not installed", name, debianPackage)
	}

	awfy := group{name: GroupAWFY, title: "Are We Fast Yet"}
	for _, b := range []struct{ name, size string }{
		{"DeltaBlue", "12000"}, {"Richards", "20"}, {"Json", "60"}, {"CD", "100"}, {"Havlak", "15"},
		{"Bounce", "800"}, {"List", "800"}, {"Mandelbrot", "750"}, {"NBody", "250000"}, {"Permute", "500"},
		{"Queens", "700"}, {"Sieve", "2000"}, {"Storage", "300"}, {"Towers", "300"},
	} {
		args := []string{"harness.lua", b.name, "1", b.size}
		awfy.workloads = append(awfy.workloads, inTree(b.name, "are-we-fast-yet", "benchmarks/Lua", "harness.lua", CheckSelf, args))
	}

	luajit := group{name: GroupLuaJIT, title: "LuaJIT's benchmarks"}
	for _, b := range luaJITBenchmarks {
		// Without the FFI, every engine keeps its data in tables.
		args := append([]string{"-e", "package.preload.ffi=nil", b.name + ".lua"}, strings.Fields(b.size)...)
		w := inTree(b.name, "LuaJIT-test-cleanup", "bench", "PARAM_x86.txt", cmp.Or(b.check, CheckOutput), args)
		w.lua51, w.inputFrom = true, b.inputFrom
		luajit.workloads = append(luajit.workloads, w)
	}

	// Glob fails only for a malformed pattern; needs reports an empty result.
	penlight, _ := filepath.Glob(filepath.Join(modules, "pl", "*.lua"))
	programs := group{name: GroupPrograms, title: "Real programs", workloads: []workload{
		inTree("Teal", "tl", "", "tl.lua", CheckOutput, driver("tl.lua", "1")),
		inTree("json.lua", "json.lua", "", "json.lua", CheckOutput, driver("json.lua", "30")),
		inTree("tiny-ecs", "tiny-ecs", "", "tiny.lua", CheckOutput, driver("ecs.lua", "2000")),
		inTree("LibDeflate", "LibDeflate", "", "LibDeflate.lua", CheckOutput, driver("deflate.lua", "2")),
		inTree("lustache", "lustache", "", "src/lustache.lua", CheckOutput, driver("lustache.lua", "150")),
		inTree("bump.lua", "bump.lua", "", "bump.lua", CheckOutput, driver("bump.lua", "150")),
		inTree("djot.lua", "djot.lua", "", "djot.lua", CheckOutput, driver("djot.lua", "20")),
		inTree("Serpent", "serpent", "", "src/serpent.lua", CheckOutput, driver("serpent.lua", "10")),
		inTree("lua-resty-template", "lua-resty-template", "", "lib/resty/template.lua", CheckOutput, driver("template.lua", "1000")),
		inTree("Jumper", "Jumper", "", "jumper/grid.lua", CheckOutput, driver("jumper.lua", "100")),
		{
			name: "dkjson", check: CheckOutput, args: driver("dkjson.lua", filepath.Join(modules, "dkjson.lua"), "40"),
			missing: needs("dkjson", "lua-dkjson", "dkjson.lua"),
		},
		{
			name: "Penlight", check: CheckOutput, args: driver("penlight.lua", modules, "30"),
			missing: needs("Penlight", "lua-penlight", "pl/init.lua"),
		},
		{
			name: "luacheck", check: CheckOutput, args: append(driver("luacheck.lua", modules), penlight...),
			missing: cmp.Or(needs("luacheck", "lua-check", "luacheck/init.lua"), needs("luacheck", "lua-penlight", "pl/init.lua")),
		},
		{
			name: "markdown", check: CheckOutput, args: driver("markdown.lua", filepath.Join(modules, "markdown.lua"), "300"),
			missing: needs("markdown", "lua-markdown", "markdown.lua"),
		},
	}}

	heap := group{name: GroupHeap, title: "Heap", workloads: []workload{
		{name: "polyline", check: CheckFigures, args: driver("polyline.lua"),
			legend: "MiB for a million points as records, as pairs and as two columns"},
		{name: "frames", check: CheckFigures, args: driver("frames.lua"),
			legend: "frame times in ms over a million live objects: median, 99th percentile and worst"},
	}}
	cdata := idiomGroup(GroupCData, "C data", filepath.Join(drivers, "cdata.lua"))
	for _, k := range [][2]string{{"FFT", "3000"}, {"SOR", "4000"}, {"SPARSE", "20000"}, {"LU", "600"}} {
		cdata.workloads = append(cdata.workloads,
			inTree("SciMark-"+k[0], "LuaJIT-test-cleanup", "bench", "scimark-2010-12-20.lua", CheckOutput, driver("scimark.lua", k[0], k[1])))
	}
	for i := range cdata.workloads {
		cdata.workloads[i].cdata = true
	}
	return []group{awfy, luajit, programs, cdata,
		idiomGroup(GroupIdioms, "Idioms", filepath.Join(drivers, "idioms.lua")),
		idiomGroup(GroupLibrary, "Idioms of the libraries", filepath.Join(drivers, "library.lua")),
		idiomGroup(GroupDebugging, "Hooks and errors", filepath.Join(drivers, "debugging.lua")),
		heap, pauseGroup(filepath.Join(drivers, "pauses.lua"))}
}

// idiomGroup has a workload for each line of a driver that starts with idioms["NAME"].
func idiomGroup(name GroupName, title, driver string) group {
	g := group{name: name, title: title}
	for _, idiom := range keysIn(driver, "idioms") {
		g.workloads = append(g.workloads, workload{name: idiom, args: []string{driver, idiom}, check: CheckOutput})
	}
	return g
}

func pauseGroup(driver string) group {
	g := group{name: GroupPauses, title: "Pauses"}
	for _, scene := range keysIn(driver, "scenes") {
		g.workloads = append(g.workloads, workload{name: scene, args: []string{driver, scene}, check: CheckFigures,
			legend: "frame times in ms: median, 99.9th percentile and worst"})
	}
	return g
}

// keysIn returns each NAME of a driver's lines that start with table["NAME"].
func keysIn(driver, table string) (keys []string) {
	source, _ := embedded.ReadFile("drivers/" + filepath.Base(driver)) // it was compiled in
	for _, rest := range strings.Split(string(source), "\n"+table+`["`)[1:] {
		key, _, _ := strings.Cut(rest, `"`)
		keys = append(keys, key)
	}
	return keys
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
