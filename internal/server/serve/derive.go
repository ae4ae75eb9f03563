package serve

import "sync/atomic"

// Derive is [Current] for a value that is made from the settings. derive is called
// at once, and again before the first use of each later version, with the value
// that it made before. It may be called more than once for a version.
func Derive[C interface {
	Config
	comparable
}, T any](svc *Service, first C, derive func(settings C, earlier T) T) func() T {
	type version struct {
		settings C
		value    T
	}
	var (
		latest atomic.Pointer[version]
		none   T
	)
	latest.Store(&version{first, derive(first, none)})
	current := Current(svc, first)
	return func() T {
		for {
			v := latest.Load()
			settings := current()
			if v.settings == settings {
				return v.value
			}
			latest.CompareAndSwap(v, &version{settings, derive(settings, v.value)})
		}
	}
}
