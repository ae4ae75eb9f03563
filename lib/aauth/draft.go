package aauth

import (
	"fmt"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth/internal/rules"
)

// A Draft is a version of the protocol. Where one is needed, the zero value
// means the newest.
type Draft int

// The drafts of draft-hardt-oauth-aauth-protocol that this module speaks.
const (
	Draft01 Draft = 1
	Draft11 Draft = 11 // with the editor's corrections at 01ad3d6
)

var allDrafts = Drafts{Draft01, Draft11}

// String returns the draft's two-digit number.
func (d Draft) String() string { return fmt.Sprintf("%02d", int(d)) }

// MarshalText writes the draft's two-digit number.
func (d Draft) MarshalText() ([]byte, error) {
	if d == 0 {
		return nil, nil
	}
	return []byte(d.String()), nil
}

// UnmarshalText reads a draft's number, with or without its leading zero.
func (d *Draft) UnmarshalText(text []byte) error {
	s := strings.TrimSpace(string(text))
	if s == "" {
		*d = 0
		return nil
	}
	for _, known := range allDrafts {
		if s == known.String() || "0"+s == known.String() {
			*d = known
			return nil
		}
	}
	return fmt.Errorf("unknown draft %.20q: use one of %v", s, allDrafts)
}

// HasPersonTokens reports whether an agent gets a person token before it asks
// for authorization. Where it does not, tokens name the agent instead.
func (d Draft) HasPersonTokens() bool { return rules.For(d).PersonTokens }

// HasMissions reports whether this module implements missions in the draft.
func (d Draft) HasMissions() bool { return rules.For(d).Missions }

// HasOperations reports whether the draft can grant by operation (R3).
func (d Draft) HasOperations() bool { return rules.For(d).Operations }

// Drafts lists the drafts that a party accepts. Empty means all of them.
type Drafts []Draft

func (ds Drafts) orAll() Drafts {
	if len(ds) == 0 {
		return allDrafts
	}
	return ds
}

// Has reports whether d is accepted.
func (ds Drafts) Has(d Draft) bool { return slices.Contains(ds.orAll(), d) }

// Newest returns the newest accepted draft.
func (ds Drafts) Newest() Draft { return slices.Max(ds.orAll()) }

// Oldest returns the oldest accepted draft.
func (ds Drafts) Oldest() Draft { return slices.Min(ds.orAll()) }

// Validate reports a draft that this module does not speak.
func (ds Drafts) Validate() error {
	for _, d := range ds {
		if !allDrafts.Has(d) {
			return fmt.Errorf("unknown draft %v: use one of %v", d, allDrafts)
		}
	}
	return nil
}

// OfKey returns the draft of a request signed with an agent token's key or a
// bare key. If that draft is switched off and the other does not allow the
// key's spelling either, the error is [ErrUnsupportedAlgorithm].
func (ds Drafts) OfKey(key JWK) (Draft, error) {
	if d := key.Draft(); ds.Has(d) {
		return d, nil
	}
	d := ds.Newest()
	if !key.ValidIn(d) {
		return d, ErrUnsupportedAlgorithm.Withf("the key's alg %.20q belongs to draft %v, and this server accepts only %v", key.Algorithm, key.Draft(), ds)
	}
	return d, nil
}
