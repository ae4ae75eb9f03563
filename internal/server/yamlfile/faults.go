package yamlfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Faults collects what is wrong with one file.
type Faults struct {
	Path  string
	list  []fault
	count int // with repeats
}

type fault struct {
	line    int
	message string
}

// Addf records a fault on a line.
func (f *Faults) Addf(line int, format string, args ...any) {
	f.count++
	// An alias has one place in the file read many times.
	if found := (fault{line, fmt.Sprintf(format, args...)}); !slices.Contains(f.list, found) {
		f.list = append(f.list, found)
	}
}

// Count grows with each fault, even one that is already known.
func (f *Faults) Count() int { return f.count }

// Err has a line of text for each fault, in the file's order.
func (f *Faults) Err() error {
	slices.SortStableFunc(f.list, func(a, b fault) int { return cmp.Compare(a.line, b.line) })
	var all []error
	for _, each := range f.list {
		all = append(all, fmt.Errorf("%s:%d: %s", f.Path, each.line, each.message))
	}
	return errors.Join(all...)
}
