package model

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	client "aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/httpsig"
)

// The agents here speak the protocol by hand. Package agent would choose the
// token to present and drop those that fail, and a sequence must do neither.

var hints = aauth.Hints{Capabilities: []aauth.Capability{aauth.CapabilityInteraction}}

// enrolled is an agent's identity. It keeps its agent tokens when they are revoked.
type enrolled struct {
	id, subID aauth.AgentID
	self      map[aauth.Draft]httpsig.Signer
	sub       httpsig.Signer
}

func (r *run) newAgent(p *person) *agent {
	enrolment, err := client.Enrol(r.ctx, client.EnrolConfig{Provider: r.ids[provider], PersonServer: r.ids[ps], Discovery: r.discovery})
	check(r.t, err)
	parent, err := client.New(client.Config{Identity: enrolment, Discovery: r.discovery})
	check(r.t, err)
	sub, err := client.New(client.Config{Identity: client.Subagent(parent.ParentOf("sub"), aauth.GenerateKey()), Discovery: r.discovery})
	check(r.t, err)

	e := &enrolled{id: enrolment.Agent, self: map[aauth.Draft]httpsig.Signer{}}
	e.subID, err = aauth.NewAgentID(e.id.Local()+"+sub", r.ids[provider])
	check(r.t, err)
	for _, d := range stacktest.Drafts {
		e.self[d], err = parent.Signer(r.ctx, d)
		check(r.t, err)
	}
	e.sub, err = sub.Signer(r.ctx, aauth.Draft11)
	check(r.t, err)
	a := &agent{person: p}
	r.enrolled[a] = e
	return a
}

// asker returns who asks the Person Server for t, and who will hold it.
func (r *run) asker(t *token) (asker, holder httpsig.Signer) {
	e := r.enrolled[t.agent]
	switch {
	case t.via != "":
		self, err := r.sites[t.via].self.Signer(r.ctx, t.draft)
		check(r.t, err)
		return self, self
	case t.sub:
		return e.self[t.draft], e.sub
	}
	return e.self[t.draft], e.self[t.draft]
}

func (r *run) send(signer httpsig.Signer, method, url string, body []byte) *http.Response {
	req, err := http.NewRequestWithContext(r.ctx, method, url, bytes.NewReader(body))
	check(r.t, err)
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	req.Header.Set("Prefer", "wait=2")
	req.Header.Set("AAuth-Capabilities", string(aauth.CapabilityInteraction))
	check(r.t, signer.Sign(req))
	resp, err := r.discovery.Transport().RoundTrip(req)
	check(r.t, err)
	return resp
}

// A reader is the person who is sent to a request's pages.
type reader struct {
	person *person
	// tick returns the resources to leave ticked, on a mission's page.
	tick []party
	// untick is an operation to leave out, where a page lets the person choose.
	untick string
	// deny has the person refuse.
	deny bool
	// approved is told of each page that the person approves, and the operations it grants.
	approved func(*formbrowser.Page, []string)
	// polled, if set, is called after each response.
	polled func()
}

// converse sends a request and polls it to its end, while the person approves
// every page. It returns the 200, which the caller closes.
func (r *run) converse(signer httpsig.Signer, method, url string, body []byte, who reader) (*http.Response, error) {
	var pending string
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); method, url, body = http.MethodGet, pending, nil {
		resp := r.send(signer, method, url, body)
		if who.polled != nil {
			who.polled()
		}
		if resp.StatusCode == http.StatusOK {
			return resp, nil
		}
		if resp.StatusCode != http.StatusAccepted {
			refusal := aauth.ReadError(resp)
			resp.Body.Close()
			if pending != "" && refusal.Status == http.StatusServiceUnavailable {
				continue
			}
			return nil, refusal
		}
		deferred, err := aauth.ReadDeferred(resp, resp.Request.URL)
		resp.Body.Close()
		check(r.t, err)
		pending = cmp.Or(deferred.Location, pending)
		if deferred.Requirement.Kind != aauth.RequireInteraction {
			continue
		}
		if err := r.decide(deferred.Requirement.Interaction.Link(), who); err != nil {
			r.send(signer, http.MethodDelete, pending, nil).Body.Close()
			return nil, err
		}
	}
	r.t.Fatalf("a request never ended")
	return nil, nil
}

// ask is [run.converse] with the Person Server.
func ask[Out, In any](r *run, signer httpsig.Signer, path string, in In, who reader) (out Out, err error) {
	body, err := json.Marshal(in)
	check(r.t, err)
	resp, err := r.converse(signer, http.MethodPost, r.ids[ps].URL(path), body, who)
	if err != nil {
		return out, err
	}
	defer resp.Body.Close()
	return aauth.ReadResponse[Out](resp)
}

// obtain asks for t and reports whether it came. For an auth token it first shows
// the resource a token, or else the agent token, to get a resource token.
func (r *run) obtain(t, shown *token) bool {
	asker, holder := r.asker(t)
	var subagentToken string
	if t.sub {
		subagentToken = holder.JWT
	}
	var (
		got aauth.TokenResponse
		err error
	)
	// What the Person Server remembers outside missions and chains, it must not ask again.
	remembered := isOperation(t.scope) && t.issuer == ps && t.mission == nil && t.via == "" && r.holdsOperation(t)
	pages := r.pages
	if t.scope == "" {
		got, err = ask[aauth.TokenResponse](r, asker, "/person", aauth.PersonTokenRequest{
			Resource: r.ids[t.resource], Mission: r.s256[t.mission], SubagentToken: subagentToken, Hints: hints,
		}, r.readerOf(t))
	} else {
		req := aauth.AuthTokenRequest{PresentedToken: r.held[t.presented].JWT, UpstreamToken: r.held[t.upstream].JWT, SubagentToken: subagentToken, Hints: hints}
		if shown != nil {
			holder = r.held[shown]
		}
		if req.ResourceToken, err = r.challenge(holder, t); err == nil {
			got, err = ask[aauth.TokenResponse](r, asker, "/token", req, r.readerOf(t))
		}
	}
	if err != nil {
		r.refused(r.describe(t), r.promises(t) && !r.unticks(t) && (shown == nil || r.works(shown)), err)
		return false
	}
	if remembered && r.pages > pages {
		r.t.Fatalf("the person was asked again for an operation: %s", r.describe(t))
	}
	r.admit(t, cmp.Or(got.AuthToken, got.PersonToken), holder.Key)
	return true
}

// challenge returns the resource token with which t's route answers.
func (r *run) challenge(signer httpsig.Signer, t *token) (string, error) {
	resp := r.send(signer, http.MethodGet, r.ids[t.resource].URL(routeOf(t.scope)), nil)
	defer resp.Body.Close()
	if resp.StatusCode == http.StatusOK {
		r.t.Fatalf("a route opened without its scope, on the way to %s", r.describe(t))
	}
	requirement, err := aauth.ParseRequirement(resp.Header)
	check(r.t, err)
	if requirement.ResourceToken == "" {
		return "", fmt.Errorf("at the resource: %w", aauth.ReadError(resp))
	}
	return requirement.ResourceToken, nil
}

// callThrough presents t.upstream to its resource, whose intermediary asks for t.
func (r *run) callThrough(t *token) {
	via := r.sites[t.via]
	r.restartSite(via)
	var presented *token
	who := r.readerOf(t)
	who.polled = func() {
		r.mu.Lock()
		overheard := r.overheard
		r.overheard = nil
		r.mu.Unlock()
		for _, x := range overheard {
			for held, signer := range r.held {
				if signer.JWT == x.PresentedToken {
					presented = held
				}
			}
			switch got := *t; {
			case x.delivered.PersonToken != "":
				got.issuer, got.scope = ps, ""
				r.admit(&got, x.delivered.PersonToken, via.key)
			case x.delivered.AuthToken != "":
				got.presented = presented
				r.admit(&got, x.delivered.AuthToken, via.key)
			}
		}
	}
	before := len(r.tokens)
	resp, err := r.converse(r.held[t.upstream], http.MethodGet, r.ids[t.via].URL(chainRoute(t.scope)), nil, who)
	if err != nil {
		r.refused(r.describe(t), r.promises(t) && !r.unticks(t), err)
		return
	}
	resp.Body.Close()
	if len(r.tokens) == before {
		r.t.Fatalf("a chained call succeeded with no token: %s", r.describe(t))
	}
}

// propose asks for a mission at both resources, of which the person ticks some.
func (r *run) propose(a *agent, tick []party) {
	var m *mission
	self := r.enrolled[a].self[aauth.Draft11]
	proposal := aauth.MissionProposal{Description: "Tidy up", Resources: []aauth.ServerID{r.ids[files], r.ids[notes]}, Hints: hints}
	approval, err := ask[aauth.MissionApproval](r, self, "/mission", proposal, reader{
		person: a.person, tick: tick, approved: func(*formbrowser.Page, []string) { m = r.startMission(a, tick) },
	})
	if err != nil {
		r.refused("a mission for "+r.nameOf(a), r.serves(a), err)
		return
	}
	if m == nil || m.ended || !r.serves(a) {
		r.t.Fatalf("%s got a mission that should have been refused", r.nameOf(a))
	}
	r.s256[m] = approval.S256
	for _, resource := range resources {
		if raw, ok := approval.PersonTokens[r.ids[resource]]; ok {
			r.admit(&token{grant: grant{agent: a, resource: resource}, draft: aauth.Draft11, issuer: ps, mission: m}, raw, self.Key)
		}
	}
}

// complete has the agent propose the end of its mission.
func (r *run) complete(m *mission) {
	change := aauth.MissionChange{Action: aauth.ActionCompletion, Summary: "Done"}
	possible := r.serves(m.agent) && !m.ended
	_, err := ask[struct{}](r, r.enrolled[m.agent].self[aauth.Draft11], "/mission/"+r.s256[m], change, reader{
		person: m.agent.person, approved: func(*formbrowser.Page, []string) { r.endMission(m) },
	})
	if err != nil {
		r.refused("the completion of a mission", possible, err)
	} else if !possible || !m.ended {
		r.t.Fatalf("a mission was completed without its person's approval")
	}
}
