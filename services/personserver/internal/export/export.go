// Package export gives a person all that the Person Server holds about them, as
// one JSON file. sections.go says what is in it.
package export

import (
	"context"
	"embed"
	"fmt"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/signin"
)

// EventDownloaded is the audit event of a download.
const EventDownloaded audit.Event = "account.data_downloaded"

const (
	path = signin.AccountPath + "/download"
	// writeWait is how long the browser has to take each part of the file.
	writeWait = time.Minute
)

// AccountLink is the card on the account page.
var AccountLink = signin.AccountLink{Title: "Your data", Text: "Download all that this server holds about you.", URL: path}

var rate = ratelimit.Rate{Count: 10, Per: time.Hour}

//go:embed templates
var templates embed.FS

type pages struct {
	svc       *serve.Service
	site      *page.Site
	signIn    *signin.Service
	downloads *ratelimit.Shared
}

// Mount adds the page and the download.
func Mount(r chi.Router, svc *serve.Service, site *page.Site, signIn *signin.Service) error {
	site, err := site.Extend(templates)
	if err != nil {
		return err
	}
	p := pages{svc, site, signIn, ratelimit.NewShared(svc.Pool, "downloads", rate)}
	r.With(signIn.Require).Get(path, p.show)
	r.With(signIn.Require).Post(path, p.download)
	return nil
}

func (p pages) show(w http.ResponseWriter, r *http.Request) {
	p.site.Render(w, r, page.Page{Template: "download", Title: "Your data"})
}

func (p pages) download(w http.ResponseWriter, r *http.Request) {
	ctx, person, now := r.Context(), signin.PersonFrom(r.Context()), time.Now().UTC()
	err := p.downloads.Allow(ctx, person.ID)
	if err == nil {
		err = record(ctx, p.svc.Pool, person.ID, ratelimit.Client(r))
	}
	if err != nil {
		p.signIn.Fail(w, r, err)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="aauth-data-%s.json"`, now.Format(time.DateOnly)))
	if err := write(ctx, patient{w}, p.svc.Pool, head{p.svc.Issuer.String(), now, person.Account}); err != nil {
		p.svc.Log.WarnContext(ctx, "a download of a person's data broke off", "error", err)
		panic(http.ErrAbortHandler) // half a file must not pass for a whole one
	}
}

func record(ctx context.Context, pool *pgxpool.Pool, person, address string) error {
	return audit.Write(ctx, pool, audit.Record{Event: EventDownloaded, Actor: person, Person: person, Detail: map[string]string{"address": address}})
}

// patient lets a response take as long as it needs while the browser keeps reading.
type patient struct{ w http.ResponseWriter }

// Write implements io.Writer.
func (p patient) Write(data []byte) (int, error) {
	_ = http.NewResponseController(p.w).SetWriteDeadline(time.Now().Add(writeWait)) // or else the server's own holds
	return p.w.Write(data)
}
