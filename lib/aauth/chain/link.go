package chain

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// InteractionPath is the page that an [Intermediary] sends people to. It looks
// their code up and redirects them to the server that has the question, which
// signs them in and spends its own code. If the call was withdrawn or has
// expired, it says so itself. Rate-limit it by address. It is below the
// resource's PathPrefix.
const InteractionPath = "/chain/interact"

const (
	codeLifetime = 10 * time.Minute
	// afterlife is how much longer a code is kept, to say how its request ended.
	afterlife = 10 * time.Minute
)

// An ending says why a link's call no longer waits for it.
type ending string

const (
	endedWithdrawn  ending = "withdrawn"
	endedExpired    ending = "expired"
	endedDownstream ending = "downstream" // where the page knows how
)

// A link is what one of our codes stands for. It is stored as a URL, with all
// but the target in the fragment, since a replica may redirect to it as it is.
type link struct {
	target       string
	personServer aauth.ServerID
	deadline     time.Time
	ended        ending
}

func (l link) encode() []byte {
	return []byte(l.target + "#" + url.Values{
		"ps": {l.personServer.String()}, "deadline": {l.deadline.Format(time.RFC3339Nano)}, "ended": {string(l.ended)},
	}.Encode())
}

func linkOf(record resource.Record) link {
	target, fragment, _ := strings.Cut(string(record.Data), "#")
	values, _ := url.ParseQuery(fragment) // each may be missing
	l := link{target: target, deadline: record.Expires, ended: ending(values.Get("ended"))}
	_ = l.personServer.UnmarshalText([]byte(values.Get("ps")))
	if deadline, err := time.Parse(time.RFC3339Nano, values.Get("deadline")); err == nil {
		l.deadline = deadline
	}
	return l
}

func codeKey(code string) string { return "chain-" + code }

func (i *Intermediary) createLink(ctx context.Context, n downstreamState) error {
	l := link{target: n.Downstream.Link(), personServer: n.PersonServer, deadline: n.Deadline}
	return i.cfg.Store.Create(ctx, resource.Record{
		Key: codeKey(n.Code), Owner: "chain " + resource.CallerFrom(ctx).UserKey, Data: l.encode(), Expires: n.Deadline.Add(afterlife),
	})
}

// closeLink records how a code's request ended. The first ending stands.
func (i *Intermediary) closeLink(ctx context.Context, code string, how ending) {
	if code == "" {
		return
	}
	record, err := i.cfg.Store.Get(ctx, codeKey(code))
	if l := linkOf(record); err == nil && l.ended == "" {
		l.ended = how
		record.Data = l.encode()
		_, err = i.cfg.Store.Update(ctx, record)
	}
	if err != nil && !errors.Is(err, aauth.ErrNotFound) {
		i.log().ErrorContext(ctx, "cannot close an interaction code", "cause", err)
	}
}

func (i *Intermediary) forward(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Referrer-Policy", "no-referrer")
	var record resource.Record
	code, err := aauth.ParseInteractionCode(r.URL.Query().Get("code"))
	if err == nil {
		record, err = i.cfg.Store.Get(r.Context(), codeKey(code.String()))
	}
	switch l, now, inForce := linkOf(record), i.cfg.Now(), i.rs.Config(); {
	case errors.Is(err, aauth.ErrInvalidCode), errors.Is(err, aauth.ErrNotFound), err == nil && !now.Before(record.Expires):
		http.Error(w, "This link is incomplete or has expired. Open the whole link that your agent gave you, or have it ask again.", http.StatusGone)
	case err != nil:
		i.log().ErrorContext(r.Context(), "cannot look up an interaction code", "cause", err)
		http.Error(w, "The link cannot be checked just now. Try it again in a moment.", http.StatusServiceUnavailable)
	case l.ended == endedWithdrawn:
		http.Error(w, "The agent withdrew this request, so there is nothing to decide. You can close this tab.", http.StatusGone)
	case l.ended == endedExpired, l.ended == "" && !now.Before(l.deadline):
		http.Error(w, "This request has expired. Have the agent ask again, then open its new link.", http.StatusGone)
	case !l.personServer.IsZero() && !inForce.TrustAnyPersonServer && !slices.Contains(inForce.PersonServers, l.personServer):
		http.Error(w, "This request cannot go on, because its Person Server is no longer trusted here.", http.StatusForbidden)
	default:
		http.Redirect(w, r, l.target, http.StatusSeeOther)
	}
}
