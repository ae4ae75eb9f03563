package token

import (
	"errors"
	"fmt"
	"slices"

	"aauth.example/stack/lib/aauth/internal/rules"
)

// supported refuses a well-formed token whose terms this module would not keep.
// It is no part of parse, so that a stored exchange can still be read and ended.
func (p *parsed) supported(u *Unverified) error {
	c := p.common
	// An issuer may date a token back to allow for clocks.
	if lifetime := c.Expires.Sub(c.IssuedAt); lifetime > MaxAgentLifetime+MaxClockSkew {
		return fmt.Errorf("its lifetime is %v, and a token that lasts more than %v might outlive its revocation", lifetime, MaxAgentLifetime)
	}
	// To ignore a mission or an R3 document would be to escape it.
	r := claimReader{claims: u.Claims}
	if r.has("mission") {
		return errors.New("it has the mission claim, and draft 01's missions are not supported")
	}
	if r.has("mission_s256") && !rules.For(u.Draft).Missions {
		return fmt.Errorf("it has the mission_s256 claim, and missions are not supported in draft %v", u.Draft)
	}
	var names []string
	for name := range u.Claims {
		if isR3Claim(name) && r.has(name) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	for _, name := range names {
		switch {
		case !rules.For(u.Draft).Operations:
			return fmt.Errorf("it has the claim %.40q, and draft %v has no Rich Resource Requests (R3)", name, u.Draft)
		case !slices.Contains(r3Claims[c.Type], name):
			return fmt.Errorf("it has the claim %.40q, which R3 does not define for its type", name)
		}
	}
	return p.r3Fault
}
