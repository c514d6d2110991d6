// Command difftest compares the JIT, the interpreter and the reference
// interpreter on generated programs, and shrinks those that differ.
// docs/testing.md explains it.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/luajitgo/luajitgo/frontend"
	"github.com/luajitgo/luajitgo/test/difftest"
)

// A campaign is a run over a range of seeds.
type campaign struct {
	dialect   frontend.Dialect
	reference difftest.Reference
	// worker is the command line of a worker, and batch the programs that share one.
	worker []string
	batch  uint64
	// only, if set, names the compiled modes to run.
	only     []string
	folder   string
	most     int
	deadline time.Time

	sync.Mutex
	next, end uint64
	coverage  *difftest.Coverage
	failures  int
	cpu       time.Duration
}

func main() {
	run := supervise
	if len(os.Args) == 2 && os.Args[1] == workerArgument {
		run = work
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "difftest:", err)
		os.Exit(1)
	}
}

func supervise() error {
	c := &campaign{coverage: difftest.NewCoverage()}
	flag.Uint64Var(&c.next, "from", 0, "first `seed`")
	flag.IntVar(&c.most, "failures", 3, "stop after this many failures")
	flag.StringVar(&c.folder, "o", ".", "`folder` for the shrunk programs")
	count := flag.Uint64("n", 1000, "number of programs")
	jobs := flag.Int("j", 1, "number of processes")
	duration := flag.Duration("for", 0, "start no batch after this long")
	version := flag.String("lua", "5.4", "dialect: 5.1, 5.4, 5.5 or luajit")
	alone := flag.Bool("no-reference", false, "do without the reference interpreter")
	worker := flag.String("worker", "", "`command` that runs a build of this program, such as under an emulator")
	flag.Uint64Var(&c.batch, "batch", 100, "programs for each worker process")
	flag.Func("mode", "run this compiled `mode`, not all: default, eager or forced; can be repeated", func(name string) error {
		if !slices.ContainsFunc(difftest.Compiled, func(m difftest.Mode) bool { return m.Name == name }) {
			return errors.New("unknown mode")
		}
		c.only = append(c.only, name)
		return nil
	})
	flag.Parse()
	if c.worker, c.batch = strings.Fields(*worker), max(c.batch, 1); len(c.worker) == 0 {
		self, err := os.Executable()
		if err != nil {
			return err
		}
		c.worker = []string{self}
	}
	if err := c.chooseDialect(*version, *alone); err != nil {
		return err
	}
	if c.end = c.next + *count; *duration > 0 {
		c.deadline = time.Now().Add(*duration)
	}
	first := c.next
	var group sync.WaitGroup
	errs := make([]error, max(*jobs, 1))
	for i := range errs {
		group.Go(func() { errs[i] = c.runBatches() })
	}
	group.Wait()
	fmt.Printf("\nLua %v, seeds %d to %d, %v of CPU time\n%v\n%d failures\n",
		c.dialect, first, c.next-1, c.cpu.Round(time.Second), c.coverage, c.failures)
	if c.failures > 0 {
		errs = append(errs, errors.New("some programs differ"))
	}
	return errors.Join(errs...)
}

func (c *campaign) chooseDialect(version string, alone bool) error {
	for d := range difftest.Dialects {
		if d.String() != version {
			continue
		}
		if c.dialect = d; alone {
			return nil
		}
		if c.reference = difftest.FindReference(d); c.reference == "" {
			return fmt.Errorf("%s is not installed: install it, or pass -no-reference", difftest.ReferenceName(d))
		}
		return nil
	}
	return fmt.Errorf("unknown dialect %q", version)
}

// claim returns the next seeds to run, or none.
func (c *campaign) claim() (first uint64, count int) {
	c.Lock()
	defer c.Unlock()
	if c.failures >= c.most || !c.deadline.IsZero() && time.Now().After(c.deadline) {
		return 0, 0
	}
	first, c.next = c.next, min(c.next+c.batch, c.end)
	fmt.Fprintf(os.Stderr, "\r%d programs, %d failures ", c.coverage.Programs, c.failures)
	return first, int(c.next - first)
}

func (c *campaign) runBatches() error {
	for first, count := c.claim(); count > 0; first, count = c.claim() {
		// A worker stops at its first failure, and another takes the rest.
		for cases := difftest.Generate(c.dialect, first, count); len(cases) > 0; {
			done, err := job{Reference: c.reference, Only: c.only, Cases: cases}.run(c.worker)
			if err != nil {
				return err
			}
			if cases = cases[done.passed:]; done.failure != nil {
				if err := c.keep(cases[0], done.failure); err != nil {
					return err
				}
				cases = cases[1:]
			}
			if !c.count(done) {
				return nil
			}
		}
	}
	return nil
}

// count adds a job to the totals, and reports whether to go on.
func (c *campaign) count(done outcome) bool {
	c.Lock()
	defer c.Unlock()
	c.coverage.Add(done.coverage)
	if c.cpu += done.cpu; done.failure != nil {
		c.failures++
	}
	return c.failures < c.most
}

// keep reports a failure, and writes it to a file, shrunk.
func (c *campaign) keep(failed difftest.Case, failure *difftest.Difference) error {
	fmt.Printf("\nseed %d, %v\n", failed.Seed, failure)
	small, failure := c.shrink(failed, failure)
	path := filepath.Join(c.folder, fmt.Sprintf("seed%d.%v.lua", failed.Seed, c.dialect))
	fmt.Printf("shrunk to %s, %v\n", path, failure)
	return os.WriteFile(path, []byte(small.Source), 0o666)
}
