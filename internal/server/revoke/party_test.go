package revoke

import (
	"context"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

// A party is a server on loopback with real keys, metadata and signatures.
type party struct {
	t       *testing.T
	client  *revocation.Client
	id      aauth.ServerID
	revoked *token.MemoryRevocations

	mu        sync.Mutex
	recipient revocation.Recipient
	fault     http.HandlerFunc // answers in place of the revocation endpoint
	calls     int

	pool   *pgxpool.Pool
	hub    *postgres.Hub
	outbox *Outbox
}

func newParty(t *testing.T, as aauth.Party) *party {
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	finder, err := discovery.New(discovery.Config{Development: true})
	expect.NoError(t, err)
	p := &party{t: t, id: aauth.MustServerID(server.URL), revoked: &token.MemoryRevocations{}}
	p.recipient = revocation.Record(p.revoked)
	p.client = &revocation.Client{Issuer: p.id, As: as, Keys: aauth.StaticKeys(aauth.GenerateKey()), Discovery: finder}
	tokens, err := token.NewVerifier(token.Config{Discovery: finder, Trust: func(aauth.Party, aauth.ServerID) bool { return true }})
	expect.NoError(t, err)
	mux.Handle("/.well-known/", discovery.Publisher{Issuer: p.id, Keys: p.client.Keys,
		Documents: map[aauth.Party]aauth.Metadata{as: {RevocationEndpoint: p.id.URL(revocation.Path)}}})
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		p.mu.Lock()
		p.calls++
		fault, recipient := p.fault, p.recipient
		p.mu.Unlock()
		if fault != nil {
			fault(w, r)
			return
		}
		(&revocation.Handler{Verifier: &httpsig.Verifier{Origin: p.id, Tokens: tokens}, Recipient: recipient,
			Accept: func(context.Context, aauth.Party, aauth.ServerID) (bool, error) { return true, nil }}).ServeHTTP(w, r)
	})
	return p
}

func (p *party) set(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
}

func (p *party) fail(fault http.HandlerFunc) { p.set(func() { p.fault = fault }) }

func (p *party) called() (n int) {
	p.set(func() { n = p.calls })
	return n
}

func refuse(code aauth.Code) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) { aauth.WriteError(w, r, quiet, 0, code) }
}

func (p *party) knows(issuer *party, id string) bool {
	revoked, _ := p.revoked.Revoked(p.t.Context(), issuer.id, id)
	return revoked
}

// store gives the party a database, and run has it deliver from there.
func (p *party) store(url string) *party {
	var err error
	p.pool = pgtest.Connect(p.t, url)
	p.hub = pgtest.Hub(p.t, p.pool)
	p.outbox, err = OpenOutbox(p.t.Context(), p.pool)
	expect.NoError(p.t, err)
	return p
}

func (p *party) run() *party {
	pgtest.Go(p.t, func(ctx context.Context) { p.outbox.Run(ctx, p.client, pgtest.Log(p.t)) })
	return p
}

// cascadeTo makes the party revoke its token "auth" at each of the others when
// it first hears of a revocation.
func (p *party) cascadeTo(others ...*party) *Recipient {
	r := NewRecipient(openList(p.t, p.pool), p.outbox, p.hub, func(context.Context, pgx.Tx, revocation.Revocation) (ds []Delivery, _ error) {
		p.set(func() {
			for _, other := range others {
				ds = append(ds, p.to(other, "auth"))
			}
			others = nil
		})
		return ds, nil
	})
	p.set(func() { p.recipient = r })
	return r
}

func (p *party) to(recipient *party, id string) Delivery {
	return Delivery{Token: live(p.id, id), Recipient: recipient.id, Party: recipient.client.As}
}

func (p *party) enqueue(cascade string, deliveries ...Delivery) {
	p.t.Helper()
	expect.NoError(p.t, postgres.InTx(p.t.Context(), p.pool, func(tx pgx.Tx) error { return p.outbox.Enqueue(p.t.Context(), tx, cascade, deliveries...) }))
}

func (p *party) await(cascade string) map[aauth.ServerID]Status {
	p.t.Helper()
	statuses, finished, err := Await(p.t.Context(), p.pool, p.hub, cascade, time.Minute)
	if !finished {
		p.t.Fatalf("the cascade did not finish: %+v, %v", statuses, err)
	}
	byRecipient := map[aauth.ServerID]Status{}
	for _, s := range statuses {
		byRecipient[s.Recipient] = s
	}
	return byRecipient
}

// until waits for a delivery's status, through any retries.
func (p *party) until(cascade string, recipient *party, ok func(Status) bool) {
	p.t.Helper()
	for deadline := time.Now().Add(time.Minute); !ok(p.await(cascade)[recipient.id]); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("the cascade stays at %+v", p.await(cascade))
		}
	}
}

func confirmed(s Status) bool { return s.State == Confirmed }
