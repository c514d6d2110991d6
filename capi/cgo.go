//go:build cgo && unix

package capi

import (
	"fmt"

	"github.com/luajitgo/luajitgo"
	"github.com/luajitgo/luajitgo/capi/internal/goside"
	"github.com/luajitgo/luajitgo/host"
)

func enable(h *host.State) (err error) {
	if !h.Allocate(func() { err = goside.Attach(h) }) {
		err = luajitgo.ErrMemory
	}
	if err != nil {
		return fmt.Errorf("capi: %w", err)
	}
	return nil
}

func exit(status int) { goside.Exit(status) }
