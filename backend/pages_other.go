//go:build !unix && !windows

package backend

import (
	"errors"

	"github.com/luajitgo/luajitgo/gcrt"
)

func reserve() (gcrt.Addr, error)          { return 0, errors.ErrUnsupported }
func protect(gcrt.Addr, int, access) error { return errors.ErrUnsupported }
func release(gcrt.Addr)                    {}
