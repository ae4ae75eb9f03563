package stub

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

const paymentsPath = "/payments/"

// challenge asks for payment in the Payment scheme (draft 11, AS Response). Its
// id is the one to settle.
func (p *Policy) challenge(req *access.Request) aauth.Payment {
	return aauth.Payment{Challenges: []string{fmt.Sprintf(`Payment id=%q, method=%q, request=%q`,
		req.ID, p.flags.PaymentMethod, base64.RawURLEncoding.EncodeToString([]byte(p.flags.PaymentRequest)))}}
}

// queuePaid reads whether an earlier payment covers the request's Person Server.
func queuePaid(batch *pgx.Batch, req *access.Request, paid *bool) {
	batch.Queue(`SELECT EXISTS (SELECT FROM stub_billing WHERE person_server = $1 AND paid_until > now())`, req.Exchange.PersonServer.String()).
		QueryRow(func(row pgx.Row) error { return row.Scan(paid) })
}

// settle is POST /payments/{id}, by which the payment processor reports that a
// challenge has been paid. Processors repeat themselves, so a repeat succeeds.
func (p *Policy) settle(w http.ResponseWriter, r *http.Request) {
	svc, ctx, id := p.deps.Service, r.Context(), chi.URLParam(r, "id")
	secret, bearer := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	got, want := sha256.Sum256([]byte(secret)), sha256.Sum256([]byte(p.flags.PaymentSecret))
	if !bearer || subtle.ConstantTimeCompare(got[:], want[:]) != 1 {
		aauth.WriteError(w, r, svc.Log, svc.Drafts.Newest(), aauth.ErrForbidden.Withf("send the payment secret as Authorization: Bearer"))
		return
	}
	err := postgres.InTx(ctx, svc.Pool, func(tx pgx.Tx) error {
		desk := access.Desk{Store: p.deps.Store.In(tx)}
		settled := desk.Settle(ctx, id, access.Act{By: p.flags.PaymentMethod})
		if settled != nil && !errors.Is(settled, aauth.ErrGone) {
			return settled
		}
		req, err := desk.Lookup(ctx, id)
		switch {
		case err != nil:
			return err
		case req.Payment == nil:
			return settled
		case settled != nil || p.flags.PaymentPeriod == 0:
			return nil //nolint:nilerr // it was paid before, so this is a repeat
		}
		// Requests that were charged side by side each add their period.
		_, err = tx.Exec(ctx, `INSERT INTO stub_billing AS b (person_server, paid_until) VALUES ($1, now() + $2::interval)
			ON CONFLICT (person_server) DO UPDATE SET paid_until = greatest(b.paid_until, now()) + $2::interval`,
			req.Exchange.PersonServer.String(), p.flags.PaymentPeriod)
		return err
	})
	if err != nil {
		aauth.WriteError(w, r, svc.Log, svc.Drafts.Newest(), err)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}
