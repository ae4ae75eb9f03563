package config

import (
	"cmp"
	"strings"
)

// globMatches reports whether name fits a pattern in which * stands for any text.
func globMatches(pattern, name string) bool {
	first, pattern, wild := strings.Cut(pattern, "*")
	name, ok := strings.CutPrefix(name, first)
	if !ok || !wild {
		return ok && name == ""
	}
	for {
		part, rest, more := strings.Cut(pattern, "*")
		if !more {
			return strings.HasSuffix(name, part)
		}
		if _, name, ok = strings.Cut(name, part); !ok {
			return false
		}
		pattern = rest
	}
}

// byPrecedence puts exact names first, and then the globs that spell out most.
func byPrecedence(a, b string) int {
	starsA, starsB := strings.Count(a, "*"), strings.Count(b, "*")
	return cmp.Or(cmp.Compare(min(starsA, 1), min(starsB, 1)), cmp.Compare(len(b)-starsB, len(a)-starsA))
}
