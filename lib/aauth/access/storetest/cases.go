package storetest

import (
	"context"
	"errors"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/token"
)

const racers = 20

func (s suite) roundTrip() {
	c := opening()
	_, err := s.store.Get(s.Context(), c.Record.ID)
	s.want(err, aauth.ErrNotFound)
	c.Record.Code, c.Record.Expires = aauth.NewInteractionCode().String(), c.Record.Expires.Add(-90*time.Minute)
	want := s.commit(c).Record
	got, err := s.store.Get(s.Context(), want.ID)
	s.want(err, nil)
	if got.ID != want.ID || got.Version != 1 || got.State != want.State || got.Code != want.Code || got.Owner != want.Owner ||
		!got.Expires.Equal(want.Expires) || string(got.Data) != string(want.Data) {
		s.Fatalf("got %+v, want %+v", got, want)
	}
}

func (s suite) versions() {
	first := opening()
	s.want(s.store.Commit(s.Context(), next(first, access.Deciding)), access.ErrConflict)
	s.commit(first)
	s.want(s.store.Commit(s.Context(), first), access.ErrConflict)
	denied := s.commit(next(first, access.Denied))

	parent := newRef(personServer)
	s.want(s.store.Commit(s.Context(), issuing(next(first, access.Closed), parent)), access.ErrConflict)
	s.want(s.store.Commit(s.Context(), next(next(denied, ""), access.Deciding)), access.ErrConflict)
	s.wantState(first, access.Denied, 2)
	s.wantDependents(parent)
}

func (s suite) codes() {
	old, current, c := aauth.NewInteractionCode(), aauth.NewInteractionCode(), opening()
	c.Record.Code = old.String()
	c = next(s.commit(c), access.AwaitingInteraction)
	c.Record.Code = current.String()
	s.commit(c)
	s.commit(opening())
	for _, code := range []aauth.InteractionCode{old, {}} {
		_, err := s.store.ByCode(s.Context(), code)
		s.want(err, aauth.ErrNotFound)
	}
	if got, err := s.store.ByCode(s.Context(), current); err != nil || got.ID != c.Record.ID {
		s.Fatalf("got record %q and error %v, want %q", got.ID, err, c.Record.ID)
	}
}

func (s suite) limit() {
	owner := opening().Record.Owner
	owned := func() access.Change {
		c := opening()
		c.Record.Owner, c.Limit = owner, 2
		return c
	}
	expired := owned()
	expired.Record.Expires = time.Now().Add(-time.Minute)
	s.commit(expired)
	first, second, third := s.commit(owned()), s.commit(owned()), owned()
	s.want(s.store.Commit(s.Context(), third), aauth.ErrRateLimited)
	_, err := s.store.Get(s.Context(), third.Record.ID)
	s.want(err, aauth.ErrNotFound)

	s.commit(opening())                              // another owner
	s.commit(issuing(owned(), newRef(personServer))) // never open
	s.commit(next(second, access.Deciding))          // not new
	s.commit(next(first, access.Denied))
	s.commit(third)
}

func (s suite) wait() {
	need := newRef(resource)
	c := s.commit(opening(need))
	for state, change := range map[access.State]func(access.Change) error{
		access.Deciding: func(c access.Change) error { return s.store.Commit(s.Context(), next(c, access.Deciding)) },
		access.Revoked:  func(c access.Change) error { return s.store.Revoke(s.Context(), c.Record.Needs[0]) },
	} {
		c, changed, seen := s.commit(opening(newRef(resource))), false, false
		s.want(s.store.Wait(s.Context(), c.Record.ID, time.Minute, func(ctx context.Context) (bool, error) {
			got, err := s.store.Get(ctx, c.Record.ID)
			if !changed { // between the read and the wait, where a wake-up is easily lost
				changed, err = true, errors.Join(err, change(c))
			}
			seen = got.State == state
			return seen, err
		}), nil)
		if !seen {
			s.Fatalf("the waiter never saw %q", state)
		}
	}
	idle := func(context.Context) (bool, error) { return false, nil }
	s.want(s.store.Wait(s.Context(), c.Record.ID, time.Millisecond, idle), nil)
	s.want(s.store.Wait(s.Context(), c.Record.ID, time.Minute, func(context.Context) (bool, error) { return false, aauth.ErrGone }), aauth.ErrGone)
	ctx, cancel := context.WithCancel(s.Context())
	cancel()
	s.want(s.store.Wait(ctx, c.Record.ID, time.Minute, idle), context.Canceled)
}

func (s suite) cascade() {
	person, other, basis := newRef(personServer), newRef(personServer), newRef(accessServer)
	first := s.commit(issuing(opening(person), person, basis))
	second := s.commit(issuing(opening(first.Token.Ref), first.Token.Ref, basis))
	third := s.commit(issuing(opening(second.Token.Ref), second.Token.Ref))
	unrelated := s.commit(issuing(opening(other), other))
	old := issuing(opening(person), person)
	old.Token.Expires = time.Now().Add(-time.Hour)
	s.commit(old)
	waiting, steppingUp, untouched := s.commit(opening(other, person)), s.commit(opening(third.Token.Ref)), s.commit(opening(other))
	denied := s.commit(next(s.commit(opening(person)), access.Denied))
	s.wantDependents(basis, first, second, third)

	// The same jti from another issuer is another token.
	s.want(s.store.Revoke(s.Context(), token.Ref{Issuer: resource, ID: person.ID, Expires: person.Expires}), nil)
	s.wantRevoked(first.Token.Ref, false)
	s.wantState(waiting, access.AwaitingApproval, 1)

	for range 2 {
		s.want(s.store.Revoke(s.Context(), person), nil)
		s.wantDependents(person, first, second, third)
		for _, ref := range []token.Ref{person, first.Token.Ref, second.Token.Ref, third.Token.Ref} {
			s.wantRevoked(ref, true)
		}
		s.wantRevoked(unrelated.Token.Ref, false)
		s.wantState(waiting, access.Revoked, 2)
		s.wantState(steppingUp, access.Revoked, 2)
		s.wantState(untouched, access.AwaitingApproval, 1)
		s.wantState(denied, access.Denied, 2)
	}
}

func (s suite) issueAfterRevocation() {
	gone, good := newRef(resource), newRef(personServer)
	s.want(s.store.Revoke(s.Context(), gone), nil)
	s.want(s.store.Commit(s.Context(), issuing(opening(gone), good)), aauth.ErrRevoked)
	s.want(s.store.Commit(s.Context(), issuing(opening(), good, gone)), aauth.ErrRevoked)
	late := s.commit(opening(gone))
	s.want(s.store.Commit(s.Context(), issuing(next(late, access.Closed), good)), aauth.ErrRevoked)
	s.wantState(late, access.AwaitingApproval, 1)
	s.wantDependents(good)
}

func (s suite) racingCommits() {
	c, parent := s.commit(opening()), newRef(personServer)
	changes := make([]access.Change, racers)
	for i := range changes {
		if changes[i] = next(c, access.Denied); i%2 == 0 {
			changes[i] = issuing(changes[i], parent)
		}
	}
	var winners []access.Change
	for i, err := range race(racers, func(i int) error { return s.store.Commit(s.Context(), changes[i]) }) {
		if err == nil {
			winners = append(winners, changes[i])
		} else {
			s.want(err, access.ErrConflict)
		}
	}
	if len(winners) != 1 {
		s.Fatalf("%d commits won, want 1", len(winners))
	}
	s.wantState(c, winners[0].Record.State, 2)
	if winners[0].Token == nil {
		winners = nil
	}
	s.wantDependents(parent, winners...)
}

func (s suite) racingLimit() {
	const limit = 3
	for range 5 {
		owner, stored := opening().Record.Owner, 0
		for _, err := range race(racers, func(int) error {
			c := opening()
			c.Record.Owner, c.Limit = owner, limit
			return s.store.Commit(s.Context(), c)
		}) {
			if err == nil {
				stored++
			} else {
				s.want(err, aauth.ErrRateLimited)
			}
		}
		if stored != limit {
			s.Fatalf("%d records were stored, want %d", stored, limit)
		}
	}
}

// racingRevocation has each racer issue tokens, directly and as step-ups, until
// the revocation stops it. So some are always under way when it lands.
func (s suite) racingRevocation() {
	const issuers = 4
	for _, revoker := range []aauth.ServerID{personServer, accessServer, personServer, accessServer} {
		root, issued, started := newRef(revoker), make([][]token.Ref, issuers), make(chan struct{}, issuers)
		for _, err := range race(issuers+1, func(i int) error {
			if i == issuers {
				for range issuers {
					<-started
				}
				return s.store.Revoke(s.Context(), root)
			}
			const most = 5000
			for parent := root; len(issued[i]) < most; {
				c := issuing(opening(), parent)
				err := s.store.Commit(s.Context(), c)
				if len(issued[i]) == 0 {
					started <- struct{}{}
				}
				if errors.Is(err, aauth.ErrRevoked) {
					break
				} else if err != nil {
					return err
				}
				if issued[i] = append(issued[i], c.Token.Ref); i%2 == 0 {
					parent = c.Token.Ref
				}
			}
			return nil
		}) {
			s.want(err, nil)
		}
		for _, refs := range issued {
			for _, ref := range refs {
				s.wantRevoked(ref, true)
			}
		}
	}
}
