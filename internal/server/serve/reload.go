package serve

// Current returns a function that gives the settings most recently taken, and
// is cheap enough to call for each request. first is the config whose Handler
// was given svc. Read only fields tagged reload:"" from the result, and change
// none.
//
// A list tagged reload:"narrows" admits anyone when it is empty, so a reload
// that would empty it is refused.
func Current[C Config](svc *Service, first C) func() C {
	return func() C {
		if taken, ok := svc.taken.Load().(C); ok {
			return taken
		}
		return first
	}
}
