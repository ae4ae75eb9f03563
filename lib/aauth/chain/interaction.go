package chain

import (
	"cmp"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/resource"
)

// InteractionPath is the page that an [Intermediary] sends people to. It looks
// their code up and redirects them to the server that has the question, which
// signs them in and spends its own code. Rate-limit it by address.
const InteractionPath = "/chain/interact"

const codeLifetime = 10 * time.Minute

// A note is kept with a held call. It is a stored format: add to it, and never
// change it.
type note struct {
	State json.RawMessage `json:"state"`
	// Code is ours, and stands for the Downstream interaction.
	Code       string            `json:"code,omitempty"`
	Downstream aauth.Interaction `json:"downstream,omitzero"`
}

func (i *Intermediary) noteOf(r *http.Request) (n note) {
	_ = json.Unmarshal(i.rs.Resumed(r), &n) // without one, the request starts afresh
	return n
}

func codeKey(code string) string { return "chain-" + code }

// chainWait turns what the downstream request waits for into what r waits for.
func (i *Intermediary) chainWait(r *http.Request, s *agent.Suspended) (wait resource.Wait, err error) {
	n, downstream := i.noteOf(r), s.Deferred
	n.State = s.State
	wait = resource.Wait{Interacting: downstream.Interacting, Payment: downstream.Payment, RetryAfter: max(downstream.RetryAfter, time.Second)}
	switch downstream.Requirement.Kind {
	case aauth.RequireApproval:
		wait.Requirement.Kind = aauth.RequireApproval
	case aauth.RequireInteraction:
		if next := downstream.Requirement.Interaction; next != n.Downstream {
			if err := i.cfg.Discovery.AdmitDestination(r.Context(), next.URL); err != nil {
				return wait, err
			}
			n.Code, n.Downstream = aauth.NewInteractionCode().String(), next
			err := i.cfg.Store.Create(r.Context(), resource.Record{
				Key: codeKey(n.Code), Owner: "chain " + resource.CallerFrom(r.Context()).UserKey,
				Data: []byte(next.Link()), Expires: i.cfg.Now().Add(codeLifetime),
			})
			if err != nil {
				return wait, err
			}
		}
		wait.Requirement = aauth.Requirement{
			Kind: aauth.RequireInteraction, Interaction: aauth.Interaction{URL: i.cfg.Issuer.URL(InteractionPath), Code: n.Code},
		}
	}
	wait.Note, err = json.Marshal(n)
	return wait, err
}

func (i *Intermediary) forward(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Referrer-Policy", "no-referrer")
	var record resource.Record
	code, err := aauth.ParseInteractionCode(r.URL.Query().Get("code"))
	if err == nil {
		record, err = i.cfg.Store.Get(r.Context(), codeKey(code.String()))
	}
	switch {
	case errors.Is(err, aauth.ErrInvalidCode), errors.Is(err, aauth.ErrNotFound), err == nil && !i.cfg.Now().Before(record.Expires):
		http.Error(w, "This link is incomplete or has expired. Open the whole link that your agent gave you, or have it ask again.", http.StatusGone)
	case err != nil:
		cmp.Or(i.cfg.Logger, slog.Default()).ErrorContext(r.Context(), "cannot look up an interaction code", "cause", err)
		http.Error(w, "The link cannot be checked just now. Try it again in a moment.", http.StatusServiceUnavailable)
	default:
		http.Redirect(w, r, string(record.Data), http.StatusSeeOther)
	}
}
