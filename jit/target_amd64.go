package jit

import (
	"github.com/luajitgo/luajitgo/backend"
	"github.com/luajitgo/luajitgo/backend/amd64"
	"github.com/luajitgo/luajitgo/gcrt"
)

func newTarget(baseline bool) backend.Target {
	if baseline {
		return new(amd64.Target)
	}
	return amd64.New()
}

func enter(ctx *gcrt.Context) { amd64.Enter(ctx) }
