package bench

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// systemModules is where Debian installs luacheck, Penlight and markdown.
const systemModules = "/usr/share/lua/5.1"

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
	return []group{awfy, programs,
		idiomGroup(GroupIdioms, "Idioms", filepath.Join(drivers, "idioms.lua")),
		idiomGroup(GroupLibrary, "Idioms of the libraries", filepath.Join(drivers, "library.lua")),
		heap}
}

// idiomGroup has a workload for each line of a driver that starts with idioms["NAME"].
func idiomGroup(name GroupName, title, driver string) group {
	g := group{name: name, title: title}
	source, _ := embedded.ReadFile("drivers/" + filepath.Base(driver)) // it was compiled in
	for _, rest := range strings.Split(string(source), "\nidioms[\"")[1:] {
		idiom, _, _ := strings.Cut(rest, `"`)
		g.workloads = append(g.workloads, workload{name: idiom, args: []string{driver, idiom}, check: CheckOutput})
	}
	return g
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
