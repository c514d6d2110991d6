package main

import (
	"context"
	"embed"
	"errors"
	"io/fs"
	"math"
	"path"

	"github.com/luajitgo/luajitgo"
)

//go:embed scripts
var scripts embed.FS

const (
	worldSize = 400.0
	beacons   = 5
	frameTime = 1.0 / 60 // seconds
)

// modules shows one folder of scripts. Switching it stands for an edit on disk,
// which a real game would see through os.DirFS.
type modules struct{ version string }

func (m *modules) Open(name string) (fs.File, error) {
	return scripts.Open(path.Join("scripts", m.version, name))
}

type vec struct{ X, Y float64 }

// An entity lives in Go. Its script reads and writes the exported fields in place.
type entity struct {
	ID             int
	Pos, Vel, Goal vec

	update    *luajitgo.Function
	behaviour *luajitgo.Coroutine
	wakeAt    float64
}

// A world is the Go side of the game: entities, time and terrain.
type world struct {
	lua      *luajitgo.State
	modules  modules
	entities []entity
	now      float64
}

func newWorld(ctx context.Context, script *luajitgo.Chunk, count int, jit bool) (w *world, err error) {
	w = &world{modules: modules{"calm"}, entities: make([]entity, count)}
	w.lua, err = luajitgo.New(luajitgo.Options{Sandbox: true, Modules: &w.modules, JIT: luajitgo.JITOptions{Off: !jit}})
	if err != nil {
		return nil, err
	}
	globals := w.lua.Globals()
	_, err = w.lua.Run(ctx, "=setup", "math.randomseed(1)")
	err = errors.Join(err, luajitgo.Define[entity](w.lua, luajitgo.Class{ReadOnlyFields: []string{"ID"}}))
	err = errors.Join(err, globals.Set("wait", wait), globals.Set("world", map[string]any{
		"size": worldSize, "beacons": beacons, "beacon": w.beacon, "drag": drag,
	}))
	for id := 0; id < count && err == nil; id++ {
		err = w.spawn(ctx, script, id)
	}
	if err != nil {
		return nil, errors.Join(err, w.lua.Close(ctx))
	}
	return w, nil
}

func (w *world) spawn(ctx context.Context, script *luajitgo.Chunk, id int) error {
	env, err := w.lua.NewEnv()
	if err != nil {
		return err
	}
	e := &w.entities[id]
	e.ID = id
	if err := env.Set("self", e); err != nil {
		return err
	}
	start, err := w.lua.Load(script, env)
	if err != nil {
		return err
	}
	if _, err := start.Call(ctx); err != nil {
		return err
	}
	e.update = env.Get("update").Function()
	e.behaviour, err = env.Get("behave").Function().NewCoroutine()
	return err
}

// step runs one frame.
func (w *world) step(ctx context.Context) error {
	w.now += frameTime
	for i := range w.entities {
		e := &w.entities[i]
		if w.now >= e.wakeAt {
			delay, err := e.behaviour.Resume(ctx)
			if err != nil {
				return err
			}
			seconds, _ := delay.Float()
			e.wakeAt = w.now + seconds
		}
		if _, err := e.update.Call(ctx, luajitgo.Float(frameTime)); err != nil {
			return err
		}
	}
	return nil
}

// reload changes how every entity steers, while they keep their state.
func (w *world) reload(ctx context.Context, version string) error {
	w.modules.version = version
	_, err := w.lua.Reload(ctx, "steering")
	return err
}

// beacon and drag are ordinary Go functions, which compiled code calls directly.
func (w *world) beacon(i int) (x, y float64) {
	sin, cos := math.Sincos(2*math.Pi*float64(i)/beacons + w.now/3)
	return worldSize * (0.5 + 0.33*cos), worldSize * (0.5 + 0.33*sin)
}

// drag makes the middle of the world a swamp.
func drag(x, y float64) float64 {
	if dx, dy := x-worldSize/2, y-worldSize/2; dx*dx+dy*dy < 60*60 {
		return 6
	}
	return 0.2
}

// wait suspends a behaviour, and tells step for how many seconds.
func wait(c luajitgo.Call) error { return c.Yield(luajitgo.Float(c.Float(1))) }
