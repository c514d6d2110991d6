//go:build !cgo || !unix

package capi

import (
	"errors"
	"fmt"
	"os"

	"github.com/luajitgo/luajitgo/host"
)

func enable(*host.State) error {
	return fmt.Errorf("capi: C modules need a Unix system and a build with cgo (CGO_ENABLED=1 and a C compiler): %w", errors.ErrUnsupported)
}

func exit(status int) { os.Exit(status) }
