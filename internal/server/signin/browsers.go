package signin

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/postgres"
)

// EventSessionEnded is the audit event of a person ending one of their other sessions.
const EventSessionEnded audit.Event = "account.session_ended"

const (
	sessionsPath = AccountPath + "/sessions"
	maxListed    = 100
)

// browser is a session as its person sees it.
type browser struct {
	ID, Name, Address string
	Started, Used     time.Time
	Current           bool
}

// sessionsPage is the data of templates/sessions.html.
type sessionsPage struct {
	Browsers []browser
	// More is set if there are more than those.
	More bool
	// Ended is "one" or "others" after that was done.
	Ended   string
	Problem string
}

// rowKey is the key under which scs stores the request's session.
func (s *Service) rowKey(ctx context.Context) string {
	sum := sha256.Sum256([]byte(s.sessions.Token(ctx)))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// noteUse records whose the session is, and from where it was last used.
func (s *Session) noteUse(ctx context.Context, p Person) error {
	_, err := s.service.cfg.Pool.Exec(ctx, `
		UPDATE signin_sessions SET id = coalesce(id, gen_random_uuid()), account = $2, epoch = $3, browser = $4, address = $5,
			started_at = coalesce(started_at, least(now(), expires_at - $6::interval)), used_at = now()
		WHERE token_hash = $1`, s.service.rowKey(ctx), p.ID, p.Epoch, browserName(s.userAgent), s.client, s.service.cfg.SessionLifetime)
	return postgres.Translate(err)
}

func (s *Service) showSessions(w http.ResponseWriter, r *http.Request) {
	s.renderSessions(w, r, http.StatusOK, sessionsPage{Ended: r.URL.Query().Get("ended")})
}

func (s *Service) renderSessions(w http.ResponseWriter, r *http.Request, status int, data sessionsPage) {
	ctx, p := r.Context(), PersonFrom(r.Context())
	rows, _ := s.cfg.Pool.Query(ctx, `
		SELECT id::text, browser, address, started_at, used_at, token_hash = $3 AS current FROM signin_sessions
		WHERE account = $1 AND epoch = $2 AND data IS NOT NULL AND expires_at > now()
		ORDER BY current DESC, used_at DESC LIMIT $4`, p.ID, p.Epoch, s.rowKey(ctx), maxListed+1) // CollectRows reports the error
	all, err := pgx.CollectRows(rows, pgx.RowToStructByPos[browser])
	if err != nil {
		s.Fail(w, r, postgres.Translate(err))
		return
	}
	data.Browsers, data.More = all[:min(len(all), maxListed)], len(all) > maxListed
	s.site.Render(w, r, page.Page{Template: "sessions", Title: "Sessions", Status: status, Data: data})
}

func (s *Service) endSession(w http.ResponseWriter, r *http.Request) {
	ctx, p := r.Context(), PersonFrom(r.Context())
	var found bool
	err := postgres.InTx(ctx, s.cfg.Pool, func(tx pgx.Tx) error {
		var name, address string
		err := tx.QueryRow(ctx, `
			UPDATE signin_sessions SET data = NULL
			WHERE account = $1 AND epoch = $2 AND convert_to(id::text, 'UTF8') = $3 AND token_hash <> $4 AND data IS NOT NULL
			RETURNING browser, address`, p.ID, p.Epoch, []byte(r.PostForm.Get("session")), s.rowKey(ctx)).Scan(&name, &address) // as bytes, since it may not be text
		if errors.Is(err, pgx.ErrNoRows) {
			return nil
		}
		if err != nil {
			return err
		}
		found = true
		return audit.Write(ctx, tx, audit.Record{
			Event: EventSessionEnded, Actor: p.ID, Person: p.ID, Detail: map[string]string{"browser": name, "address": address},
		})
	})
	switch {
	case err != nil:
		s.Fail(w, r, err)
	case !found:
		s.renderSessions(w, r, http.StatusNotFound, sessionsPage{Problem: "That is not one of your other sessions. It may have ended already."})
	default:
		redirect(w, r, sessionsPath+"?ended=one")
	}
}

// endOtherSessions ends them all, listed or not, and carries this one into the
// new epoch. That proves nothing, so the time of its sign-in stays.
func (s *Service) endOtherSessions(w http.ResponseWriter, r *http.Request) {
	ctx, p := r.Context(), PersonFrom(r.Context())
	a, err := s.cfg.Accounts.EndSessions(ctx, p.Account)
	if err == nil {
		err = SessionFrom(ctx).carryOver(ctx, Person{Account: a, SignedInAt: p.SignedInAt})
	}
	switch {
	case errors.Is(err, account.ErrCredentials): // another browser was first
		redirect(w, r, loginURL(sessionsPath, false))
	case err != nil:
		s.Fail(w, r, err)
	default:
		redirect(w, r, sessionsPath+"?ended=others")
	}
}
