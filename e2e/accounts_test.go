package e2e

import (
	"encoding/json"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

func TestFromInvitationToDownload(t *testing.T) {
	w, ctx := start(t, nil), t.Context()
	person := stacktest.NewPerson("newcomer")
	person.Account.Password = "a good password"
	for _, service := range []stack.Service{stack.PersonServer, stack.AccessServer} {
		printed := strings.Fields(w.Command(t, service, "users", "invite", "newcomer", "--email", "newcomer@example.com"))
		form := expect.Value(person.Browser.Open(ctx, printed[len(printed)-1]))(t)
		chosen := url.Values{"new_password": {person.Account.Password}, "confirm_password": {person.Account.Password}}
		expect.Text(t, expect.Value(form.Press(ctx, "Set password", chosen))(t).Text, "Your account is ready", "newcomer@example.com")
	}

	a, stranger := w.Agent(t, aauth.Draft11, person), w.Agent(t, aauth.Draft11, w.guest)
	w.get(t, stranger, "/jwt")
	w.get(t, w.Agent(t, aauth.Draft01, person), "/jwt")
	mail := newMailbox(t, w.ps)
	expect.NoError(t, mail.call(ctx, a, "read"))
	expect.NoError(t, mail.call(ctx, a, "send"))
	m := expect.Value(a.ProposeMission(ctx, aauth.MissionProposal{Description: "Find out who I am"}))(t)
	expect.Value(a.UpdateMission(under(t, agent.Options{Mission: m.S256}), m.S256, "Also find my tenant"))(t)
	w.Command(t, stack.PersonServer, "agents", "revoke", a.Enrolment.Agent.String(), "--provider", w.URL(stack.AgentProvider).String())

	page := expect.Value(expect.Value(person.Browser.Open(ctx, w.ps.URL("/account")))(t).Follow(ctx, "Your data"))(t)
	download := expect.Value(page.Press(ctx, "Download", nil))(t)
	expect.Text(t, download.Header.Get("Content-Disposition"), "attachment")
	var file map[string]json.RawMessage
	expect.NoError(t, json.Unmarshal([]byte(download.HTML), &file))
	for section, text := range map[string]string{
		"profile": "newcomer@example.com", "agents": a.Enrolment.Agent.String(), "grants": w.whoami.String(),
		"operations": "Use your mailbox", "calls": "ada@example.com", "tokens_issued": mail.id.String(),
		"missions": "Find out who I am", "mission_log": "Also find my tenant", "requests": "Find out who I am",
		"revocations": mail.id.String(), "activity": "account.data_downloaded", "sessions": "127.0.0.1", "links": "spent",
	} {
		expect.Text(t, string(file[section]), text)
	}
	secrets := regexp.MustCompile(`eyJ[\w-]+\.eyJ|argon2|guest|` + regexp.QuoteMeta(stranger.Enrolment.Agent.String()))
	expect.Equal(t, "a secret or another's data", secrets.FindString(download.HTML), "")

	expect.Text(t, expect.Value(person.Browser.Open(ctx, w.ps.URL("/activity")))(t).Text, "Your data downloaded")

	for range 9 {
		expect.Equal(t, "status", expect.Value(page.Press(ctx, "Download", nil))(t).Status, http.StatusOK)
	}
	expect.Equal(t, "status past the limit", expect.Value(page.Press(ctx, "Download", nil))(t).Status, http.StatusTooManyRequests)
	expect.Equal(t, "where a visitor ends up", expect.Value(stacktest.NewPerson("").Browser.Open(ctx, w.ps.URL("/account/download")))(t).URL.Path, "/login")
}
