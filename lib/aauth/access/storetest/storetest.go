// Package storetest holds an [access.Store] to its contract. Call [Run] from a
// test of your own store.
package storetest

import (
	"crypto/rand"
	"errors"
	"slices"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/token"
)

// Run tests a store that goes by the real clock. The cases use names of their
// own, so the store need not be empty.
func Run(t *testing.T, store access.Store) {
	for _, c := range []struct {
		name string
		run  func(suite)
	}{
		{"a record comes back as it was stored", suite.roundTrip},
		{"a commit needs the version before it", suite.versions},
		{"a code leads to its record while it has it", suite.codes},
		{"an owner has a bounded number of open records", suite.limit},
		{"a waiter is woken by a change", suite.wait},
		{"a revocation reaches all that rests on it and no more", suite.cascade},
		{"a token is not issued on what is revoked", suite.issueAfterRevocation},
		{"one of many racing commits wins", suite.racingCommits},
		{"racing records stay within the limit", suite.racingLimit},
		{"no token escapes a racing revocation", suite.racingRevocation},
	} {
		t.Run(c.name, func(t *testing.T) { c.run(suite{t, store}) })
	}
}

var (
	personServer = aauth.MustServerID("https://ps.example")
	accessServer = aauth.MustServerID("https://as.example")
	resource     = aauth.MustServerID("https://resource.example")
)

type suite struct {
	*testing.T
	store access.Store
}

func newRef(issuer aauth.ServerID) token.Ref {
	return token.Ref{Issuer: issuer, ID: rand.Text(), Expires: time.Now().Add(time.Hour).Truncate(time.Second)}
}

// opening returns the change that makes a new open record.
func opening(needs ...token.Ref) access.Change {
	return access.Change{
		Record: access.Record{
			ID: rand.Text(), Version: 1, State: access.AwaitingApproval, Owner: rand.Text(), Needs: needs,
			Expires: time.Now().Add(time.Hour).Truncate(time.Second), Data: []byte(`{"text":"a \u0000 <b> é"}`),
		},
		Limit: 100, Event: access.EventUpdated, Actor: personServer.String(),
		Request: &access.Request{Subject: "person", Exchange: &token.Exchange{
			Draft: aauth.Draft11, PersonServer: personServer, Agent: &token.Agent{},
			Resource: &token.Resource{Common: token.Common{Issuer: resource}},
		}},
	}
}

// next returns the change that takes c's record to a state.
func next(c access.Change, state access.State) access.Change {
	c.Record.Version, c.Record.State = c.Record.Version+1, state
	return c
}

// issuing makes c close its record with a new token.
func issuing(c access.Change, restsOn ...token.Ref) access.Change {
	c.Record.State, c.Event = access.Closed, access.EventIssued
	c.Token = &access.Issued{Ref: newRef(accessServer), Resource: resource, RestsOn: restsOn}
	return c
}

func (s suite) want(err, want error) {
	s.Helper()
	if !errors.Is(err, want) {
		s.Fatalf("got error %v, want %v", err, want)
	}
}

func (s suite) commit(c access.Change) access.Change {
	s.Helper()
	s.want(s.store.Commit(s.Context(), c), nil)
	return c
}

func (s suite) wantState(c access.Change, state access.State, version int) {
	s.Helper()
	got, err := s.store.Get(s.Context(), c.Record.ID)
	if err != nil || got.State != state || got.Version != version {
		s.Fatalf("got state %q, version %d, error %v; want %q, %d", got.State, got.Version, err, state, version)
	}
}

func (s suite) wantRevoked(ref token.Ref, want bool) {
	s.Helper()
	if got, err := s.store.Revoked(s.Context(), ref.Issuer, ref.ID); got != want || err != nil {
		s.Fatalf("Revoked is %v, %v; want %v", got, err, want)
	}
}

func (s suite) wantDependents(ref token.Ref, changes ...access.Change) {
	s.Helper()
	got, err := s.store.Dependents(s.Context(), ref)
	if err != nil || len(got) != len(changes) {
		s.Fatalf("got %d dependents and error %v, want %d", len(got), err, len(changes))
	}
	for _, c := range changes {
		if !slices.ContainsFunc(got, func(t access.Issued) bool {
			return t.ID == c.Token.ID && t.Issuer == c.Token.Issuer && t.Resource == c.Token.Resource && t.Expires.Equal(c.Token.Expires)
		}) {
			s.Fatalf("the dependents %v lack %v", got, c.Token.Ref)
		}
	}
}

// race releases n calls at once, and returns their errors.
func race(n int, call func(i int) error) []error {
	errs, start := make([]error, n), make(chan struct{})
	var calls sync.WaitGroup
	for i := range n {
		calls.Go(func() {
			<-start
			errs[i] = call(i)
		})
	}
	close(start)
	calls.Wait()
	return errs
}
