//go:build !linux && !darwin

package gonb

import "errors"

// Listen needs named pipes, which this system lacks.
func Listen(string, func(id, html string), func(environment string) error) error {
	return errors.New("notebooks run on Linux and macOS only; on Windows use WSL")
}
