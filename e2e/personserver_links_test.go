package e2e

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// A psLink is a request that waits at the Person Server, and its agent.
type psLink struct {
	*world
	*agent.Suspended
	agent *stacktest.Agent
	token string
}

// psLinkFor returns a request for path by a new agent that demo has approved.
func (w *world) psLinkFor(t *testing.T, d aauth.Draft, path string) psLink {
	t.Helper()
	a := w.Agent(t, d, w.demo)
	w.get(t, a, "/person")
	return psLink{world: w, Suspended: suspend(t, w, a, path), agent: a}
}

func (l psLink) open(t *testing.T, p *stacktest.Person, query string) *formbrowser.Page {
	t.Helper()
	return expect.Value(p.Browser.Visit(t.Context(), linkOf(l.Suspended)+query, p.Account))(t)
}

func (l psLink) press(t *testing.T, button string) {
	t.Helper()
	expect.Value(l.open(t, l.demo, "").Press(t.Context(), button, nil))(t)
}

// approve also serves at an Access Server, where signing in may be all it takes.
func (l psLink) approve(t *testing.T) {
	t.Helper()
	expect.Value(l.demo.Browser.Decide(t.Context(), linkOf(l.Suspended), l.demo.Account, formbrowser.Approve))(t)
}

func (l psLink) call(t *testing.T, method string) error {
	return l.ask(t, l.agent, method, l.Deferred.Location, "")
}

// alter runs a statement about the request, whose id is $1, unknown to the server.
func (l psLink) alter(t *testing.T, sql string) {
	db := expect.Value(pgx.Connect(t.Context(), l.Process(stack.PersonServer).DatabaseURL))(t)
	expect.Value(db.Exec(t.Context(), sql, path.Base(l.Deferred.Location)))(t)
	expect.NoError(t, db.Close(t.Context()))
}

func (l psLink) expire(t *testing.T) {
	l.alter(t, `UPDATE requests SET expires_at = now(), body = jsonb_set(body::jsonb, '{expires}', to_jsonb(now()))::json WHERE id = $1`)
}

func (l psLink) revokeAgent(t *testing.T) {
	l.Command(t, stack.PersonServer, "agents", "revoke", l.agent.Enrolment.Agent.String(), "--provider", l.agent.Enrolment.Provider.String())
}

// next polls until the request has another link, or has ended in an auth token.
func (l psLink) next(t *testing.T) psLink {
	t.Helper()
	client, next := l.agent.Holding(expect.Value(l.agent.Signer(t.Context(), 0))(t).JWT), l
	pgtest.Eventually(t, "the request moves on", func() bool {
		resp := expect.Value(client.RoundTrip(expect.Value(http.NewRequestWithContext(t.Context(), http.MethodGet, l.Deferred.Location, nil))(t)))(t)
		defer resp.Body.Close()
		switch resp.StatusCode {
		case http.StatusOK:
			next.token = expect.Value(aauth.ReadResponse[aauth.TokenResponse](resp))(t).AuthToken
			return true
		case http.StatusAccepted:
			next.Suspended = &agent.Suspended{Deferred: expect.Value(aauth.ReadDeferred(resp, resp.Request.URL))(t)}
		default:
			t.Fatal(aauth.ReadError(resp))
		}
		code := next.Deferred.Requirement.Interaction.Code
		return code != "" && code != l.Deferred.Requirement.Interaction.Code
	})
	return next
}

// psCallback serves an agent's callback. It returns the query that names it.
func psCallback(t *testing.T) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = w.Write([]byte("called back with [" + r.URL.Query().Get("error") + "]"))
	}))
	t.Cleanup(server.Close)
	return "&callback=" + url.QueryEscape(server.URL+"/back")
}

// With one wrong guess allowed, a late link that counted as one would lock demo out.
var strictCodes = map[stack.Service]stack.Flags{stack.PersonServer: {"code-rate": "1/1h", "follow-wait": "0s"}}

func TestLateLinkSaysHowItsRequestEnded(t *testing.T) {
	w, callback := start(t, strictCodes), psCallback(t)
	for _, c := range []struct {
		name, says, reason string
		end                func(*testing.T, psLink)
	}{
		{"expired", "has expired", "interaction_expired", func(t *testing.T, l psLink) { l.expire(t) }},
		{"expired, then cancelled", "has expired", "user_abandoned", func(t *testing.T, l psLink) { l.expire(t); _ = l.call(t, http.MethodDelete) }},
		{"abandoned", "opened but not decided", "user_abandoned", func(t *testing.T, l psLink) { l.expire(t); _ = l.call(t, http.MethodGet) }},
		{"denied", "denied", "access_denied", func(t *testing.T, l psLink) { l.press(t, "Deny") }},
		{"collected", "approved", "", func(t *testing.T, l psLink) { l.press(t, "Approve"); expect.NoError(t, l.call(t, http.MethodGet)) }},
		{"approved and left", "not completed in time", "interaction_expired", func(t *testing.T, l psLink) { l.press(t, "Approve"); l.expire(t) }},
		{"cancelled", "withdrew", "interaction_expired", func(t *testing.T, l psLink) { _ = l.call(t, http.MethodDelete) }},
		{"revoked", "was revoked", "access_denied", func(t *testing.T, l psLink) { l.revokeAgent(t) }},
		{"lapsed unnoticed", "only under a mission", "access_denied", func(t *testing.T, l psLink) {
			l.alter(t, `UPDATE bindings SET missions_only = true WHERE id = (SELECT binding FROM requests WHERE id = $1)`)
		}},
	} {
		t.Run(c.name, func(t *testing.T) {
			inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
				l := w.psLinkFor(t, d, "/jwt/admin")
				plain, calling := l.open(t, w.demo, ""), l.open(t, w.demo, callback)
				c.end(t, l)
				for _, page := range []*formbrowser.Page{
					l.open(t, w.demo, ""), l.open(t, w.demo, "&callback=https://elsewhere.example/"), expect.Value(plain.Press(t.Context(), "Approve", nil))(t),
				} {
					expect.Text(t, strings.ToLower(page.Text), c.says)
					expect.Equal(t, "Approve buttons", len(page.Forms("Approve")), 0)
				}
				expect.Text(t, l.open(t, w.demo, callback).Text, "called back with ["+c.reason+"]")
				expect.Text(t, expect.Value(calling.Press(t.Context(), "Approve", nil))(t).Text, "called back with ["+c.reason+"]")
				expect.Equal(t, "a late approval grants", l.call(t, http.MethodGet) == nil, false)
			})
		})
	}
	t.Run("expired unopened, and polled", func(t *testing.T) {
		l := w.psLinkFor(t, aauth.Draft11, "/jwt")
		l.expire(t)
		wantRefusal(t, l.call(t, http.MethodGet), http.StatusRequestTimeout, aauth.ErrExpired)
		expect.Text(t, l.open(t, w.demo, "").Text, "has expired")
		expect.Text(t, l.open(t, w.demo, callback).Text, "[interaction_expired]")
	})
	t.Run("a no after a yes", func(t *testing.T) {
		l := w.psLinkFor(t, aauth.Draft11, "/jwt")
		page := l.open(t, w.demo, callback)
		l.press(t, "Approve")
		expect.Text(t, expect.Value(page.Press(t.Context(), "Deny", nil))(t).Text, "already been approved", "Nothing was changed")
		expect.NoError(t, l.call(t, http.MethodGet))
	})
	t.Run("its mission ended", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo)
		mission := expect.Value(a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Brief"}))(t).S256
		_, err := w.try(under(t, agent.Options{Suspend: true, Mission: mission}), a, "/jwt")
		waiting, _ := errors.AsType[*agent.Suspended](err)
		expect.Value(expect.Value(w.demo.Browser.Open(t.Context(), w.ps.URL("/missions/"+mission)))(t).Press(t.Context(), "Revoke mission", nil))(t)
		expect.Text(t, psLink{world: w, Suspended: waiting, agent: a}.open(t, w.demo, "").Text, "The mission has ended")
	})
	t.Run("its account was disabled", func(t *testing.T) {
		l := w.psLinkFor(t, aauth.Draft11, "/jwt")
		w.Command(t, stack.PersonServer, "users", "disable", "demo")
		w.Command(t, stack.PersonServer, "users", "enable", "demo")
		expect.Text(t, l.open(t, w.demo, "").Text, "The request has ended", "account is disabled")
	})
	t.Run("a code that never existed", func(t *testing.T) {
		link := w.ps.URL("/interact?code=" + aauth.NewInteractionCode().String() + callback)
		expect.Text(t, expect.Value(w.demo.Browser.Open(t.Context(), link))(t).Text, "may be mistyped")
		expect.Equal(t, "status of a second guess", expect.Value(w.demo.Browser.Open(t.Context(), link))(t).Status, http.StatusTooManyRequests)
	})
}

func TestSpentCodeDecidesNothing(t *testing.T) {
	w, callback := start(t, strictCodes), psCallback(t)
	t.Run("used for a question", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo).With(t, func(cfg *agent.Config) {
			cfg.OnClarification = func(context.Context, aauth.Clarification) (agent.Reply, error) { return agent.Reply{}, nil }
		})
		l := psLink{world: w, Suspended: suspend(t, w, a, "/person"), agent: a}
		stale := l.open(t, w.demo, "")
		chat := expect.Value(l.open(t, w.demo, callback).Press(t.Context(), "Ask", url.Values{"text": {"Why?"}}))(t)
		used := expect.Value(stale.Press(t.Context(), "Deny", nil))(t)
		expect.Text(t, used.Text, "has been used")
		expect.Text(t, expect.Value(used.Follow(t.Context(), "Review the request"))(t).Text, "Waiting for the agent")
		_ = l.call(t, http.MethodDelete)
		expect.Text(t, expect.Value(w.demo.Browser.Open(t.Context(), chat.URL.String()))(t).Text, "called back with [interaction_expired]")
	})
	t.Run("replaced", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft01, w.demo)
		first := psLink{world: w, Suspended: suspend(t, w, a, "/federated"), agent: a}
		stale := first.open(t, w.demo, "")
		first.press(t, "Approve")
		last := first.next(t)
		for w.as.Owns(linkOf(last.Suspended)) {
			last.approve(t)
			last = last.next(t)
		}
		expect.Text(t, first.open(t, w.demo, callback).Text, "has been replaced")
		expect.Text(t, expect.Value(stale.Press(t.Context(), "Deny", nil))(t).Text, "has been replaced")
		last.press(t, "Deny")
		expect.Text(t, first.open(t, w.demo, "").Text, "Denied")
	})
}

func TestOnlyItsOwnerEndsARequestAtThePersonServer(t *testing.T) {
	w, callback := start(t, nil), psCallback(t)
	ctx, l := t.Context(), w.psLinkFor(t, aauth.Draft11, "/jwt")
	unknown := func() {
		t.Helper()
		page := l.open(t, w.guest, callback)
		expect.Equal(t, "status for another person", page.Status, http.StatusNotFound)
		expect.Text(t, page.Text, "No request is waiting for you")
		form := page.Forms("Sign out")[0].Values
		form.Set("decision", "deny")
		resp := expect.Value(w.guest.Browser.Client().PostForm(linkOf(l.Suspended), form))(t)
		resp.Body.Close()
		expect.Equal(t, "status of their denial", resp.StatusCode, http.StatusNotFound)
	}
	unknown()

	sibling := w.Agent(t, aauth.Draft11, w.demo)
	w.get(t, sibling, "/person")
	for _, method := range []string{http.MethodGet, http.MethodDelete} {
		wantRefusal(t, w.ask(t, sibling, method, l.Deferred.Location, ""), http.StatusNotFound, aauth.ErrNotFound)
	}
	for _, reply := range []string{`{`, `{"action":"dance"}`, `{"action":"updated_request","resource_token":"x","presented_token":"y"}`} {
		wantRefusal(t, w.ask(t, l.agent, http.MethodPost, l.Deferred.Location, reply), http.StatusBadRequest, aauth.ErrInvalidRequest)
	}
	request := expect.Value(expect.Value(w.demo.Browser.Open(ctx, w.ps.URL("/")))(t).Link("Review"))(t)
	expect.Equal(t, "Approve buttons after a forged return", len(expect.Value(w.demo.Browser.Open(ctx, request+"/return/guess?error=access_denied"))(t).Forms("Approve")), 1)

	l.press(t, "Approve")
	expect.Equal(t, "a HEAD collects", l.call(t, http.MethodHead) == nil, false)
	expect.NoError(t, l.call(t, http.MethodGet))
	unknown()
}

func TestAccessServerHearsThatARequestIsOver(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.PersonServer: {"follow-wait": "0s"}})
	for name, end := range map[string]func(*testing.T, psLink){
		"expired": func(t *testing.T, l psLink) { l.expire(t); _ = l.call(t, http.MethodGet) },
		"revoked": func(t *testing.T, l psLink) { l.revokeAgent(t); _ = l.call(t, http.MethodGet) },

		"expired, with no poll": func(t *testing.T, l psLink) { l.expire(t) },
		"revoked, with no poll": func(t *testing.T, l psLink) { l.revokeAgent(t) },
	} {
		t.Run(name, func(t *testing.T) {
			inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
				a := w.Agent(t, d, w.demo)
				w.get(t, a, "/person")
				l := psLink{world: w, Suspended: suspend(t, w, a, "/federated"), agent: a}
				for w.ps.Owns(linkOf(l.Suspended)) {
					l.press(t, "Approve")
					l = l.next(t)
				}
				asks := func() bool { return len(l.open(t, w.demo, "").Forms("Approve")) > 0 }
				expect.Equal(t, "the Access Server asks", asks(), true)
				end(t, l)
				pgtest.Eventually(t, "the Access Server stops asking", func() bool { return !asks() })
			})
		})
	}
}

func TestEarlyRefusalsAreRecorded(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.PersonServer: {"follow-wait": "0s"}})
	ctx, a := t.Context(), w.Agent(t, aauth.Draft11, w.demo)
	mission := expect.Value(a.ProposeMission(ctx, aauth.MissionProposal{Description: "Brief"}))(t).S256
	page := expect.Value(w.demo.Browser.Open(ctx, w.ps.URL("/missions/"+mission)))(t)
	expect.Value(page.Press(ctx, "Revoke mission", nil))(t)
	err := w.ask(t, a, http.MethodPost, w.ps.URL("/permission"), `{"action":"too-late","mission_s256":"`+mission+`"}`)
	wantRefusal(t, err, http.StatusForbidden, aauth.ErrMissionTerminated)
	for _, at := range []string{page.URL.String(), w.ps.URL("/activity")} {
		expect.Text(t, expect.Value(w.demo.Browser.Open(ctx, at))(t).Text, "Request refused", "too-late")
	}

	w.get(t, a, "/person")
	_, err = w.try(under(t, agent.Options{Prompt: "none"}), a, "/federated")
	wantRefusal(t, err, http.StatusForbidden, aauth.ErrUserUnreachable)
	w.wantNothingOpenAtAccessServer(t)
}

func TestMissionNotFoundIsRecorded(t *testing.T) {
	w := start(t, nil)
	owner, a := w.Agent(t, aauth.Draft11, w.guest), w.Agent(t, aauth.Draft11, w.demo)
	theirs := expect.Value(owner.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Theirs"}))(t).S256
	w.get(t, a, "/person")
	tries := 0
	for _, caller := range []*stacktest.Agent{a, w.Agent(t, aauth.Draft11, w.demo)} { // one is nobody's
		for route, body := range map[string]string{
			"/person":       `{"resource":"` + w.whoami.String() + `","mission_s256":"S256"}`,
			"/mission/S256": `{"action":"update","description":"d"}`,
			"/permission":   `{"action":"a","mission_s256":"S256"}`,
			"/audit":        `{"action":"a","mission_s256":"S256"}`,
			"/interaction":  `{"type":"question","question":"q","mission_s256":"S256"}`,
		} {
			try := func(mission string) string {
				tries++
				named := strings.NewReplacer("S256", mission)
				err := w.ask(t, caller, http.MethodPost, w.ps.URL(named.Replace(route)), named.Replace(body))
				wantRefusal(t, err, http.StatusNotFound, aauth.ErrMissionNotFound)
				return aauth.AsError(err).Detail
			}
			expect.Equal(t, "the answer about another's mission", try(theirs), try(aauth.S256(nil)))
		}
	}
	record := w.Command(t, stack.PersonServer, "audit", "list", "--event", "request.refused")
	expect.Equal(t, "tries on record", strings.Count(record, "mission_not_found"), tries)
	expect.Equal(t, "the reference is kept", strings.Contains(record, theirs), false)
	expect.Text(t, w.Process(stack.PersonServer).LogTail(), "mission_not_found")
	expect.Text(t, expect.Value(w.demo.Browser.Open(t.Context(), w.ps.URL("/activity")))(t).Text, "no such mission")
	expect.Equal(t, "the tries are in the mission's log", strings.Contains(expect.Value(w.guest.Browser.Open(t.Context(), w.ps.URL("/missions/"+theirs)))(t).Text, "refused"), false)
}
