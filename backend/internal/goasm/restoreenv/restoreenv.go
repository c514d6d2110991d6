// Package restoreenv undoes package hideenv, and makes golang-asm disregard the
// target that the environment names. It imports nothing else and sorts before
// all of golang-asm, so it is the next to initialise after objabi.
package restoreenv

import (
	"runtime"

	"github.com/luajitgo/luajitgo/backend/internal/goasm/hideenv"
	"github.com/twitchyliquid64/golang-asm/objabi"
)

func init() {
	hideenv.Restore()
	objabi.GOOS, objabi.GOARCH = "linux", runtime.GOARCH
}
