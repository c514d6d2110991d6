package peers

import (
	"context"
	"testing"

	"github.com/luajitgo/luajitgo"
)

type Vec struct{ X, Y float64 }

type Entity struct {
	Pos, Vel Vec
	Health   int
	Name     string
}

func (e *Entity) Hurt(amount int, cause string) bool {
	e.Health -= amount + len(cause)
	return e.Health > 0
}

const entityCount = 2000

// stepsScript has a game's steps, and Lua tables like the Go values to run them on.
const stepsScript = `
local steps, class = {entities = {}, floats = {}}, {}
function steps.fields(all)
	for i = 1, #all do
		local e = all[i]
		e.Pos.X, e.Pos.Y = e.Pos.X + e.Vel.X / 60, e.Pos.Y + e.Vel.Y / 60
	end
end
function steps.methods(all)
	for i = 1, #all do all[i]:Hurt(1, "fire") end
end
function steps.numbers(all)
	for i = 1, #all do all[i] = all[i] * 0.5 + 1 end
end
class.__index = class
function class:Hurt(amount, cause)
	self.Health = self.Health - amount - #cause
	return self.Health > 0
end
for i = 1, 2000 do
	steps.entities[i] = setmetatable({Pos = {X = 0.0, Y = 0.0}, Vel = {X = 1.0, Y = 2.0}, Health = 100, Name = "e"}, class)
	steps.floats[i] = 0.0
end
return steps`

// goData is what the steps work on, when that lives in Go.
type goData struct {
	entities []*Entity
	floats   []float64
}

func newGoData() *goData {
	d := &goData{floats: make([]float64, entityCount)}
	for range entityCount {
		d.entities = append(d.entities, &Entity{Vel: Vec{1, 2}, Health: 100, Name: "e"})
	}
	return d
}

func (d *goData) expectChanged(b *testing.B) {
	if last := d.entities[entityCount-1]; last.Pos.Y == 0 && last.Health == 100 && d.floats[entityCount-1] == 0 {
		b.Fatal("Go did not see the script's writes")
	}
}

func perEntity(b *testing.B, step func() error) {
	for b.Loop() {
		if err := step(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/entityCount, "ns/entity")
}

// BenchmarkBound times each step over Go values, over Lua tables, and over Go
// values in gopher-lua with gopher-luar.
func BenchmarkBound(b *testing.B) {
	ctx := context.Background()
	for _, step := range []struct{ name, data string }{{"fields", "entities"}, {"methods", "entities"}, {"numbers", "floats"}} {
		ours := func(b *testing.B, bound any) {
			s := open(b, luajitgo.Options{})
			defer s.Close(ctx)
			steps, err := s.Run(ctx, "steps", stepsScript)
			all := steps.Table().Get(step.data)
			if bound != nil && err == nil {
				all, err = s.ValueOf(bound)
			}
			if err != nil {
				b.Fatal(err)
			}
			f := steps.Table().Get(step.name).Function()
			perEntity(b, func() error { _, err := f.Call(ctx, all); return err })
		}
		b.Run(step.name+"/luajitgo", func(b *testing.B) {
			d := newGoData()
			ours(b, map[string]any{"entities": &d.entities, "floats": &d.floats}[step.data])
			d.expectChanged(b)
		})
		b.Run(step.name+"/luajitgo-tables", func(b *testing.B) { ours(b, nil) })
		if withLuar != nil {
			b.Run(step.name+"/gopher-luar", func(b *testing.B) { withLuar(b, step.name, step.data) })
		}
	}
}

// withLuar times a step in gopher-lua. It is nil without the build tag "luar".
var withLuar func(b *testing.B, step, data string)
