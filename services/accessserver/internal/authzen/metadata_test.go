package authzen

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestMetadataChoosesTheEndpoints(t *testing.T) {
	const defaults = evaluationPath + " " + evaluationPath
	for name, tc := range map[string]struct {
		metadata http.HandlerFunc
		paths    string
	}{
		"a batch endpoint":   {reply(http.StatusOK, withBatch), "/many"},
		"no batch endpoint":  {reply(http.StatusOK, `{"policy_decision_point":"$/","access_evaluation_endpoint":"$/one"}`), "/one /one"},
		"no endpoints":       {reply(http.StatusOK, `{"policy_decision_point":"$"}`), defaults},
		"another identifier": {reply(http.StatusOK, strings.Replace(withBatch, `"$"`, `"$/other"`, 1)), defaults},
		"not found":          {reply(http.StatusNotFound, withBatch), defaults},
		"not implemented":    {reply(http.StatusNotImplemented, ""), defaults},
		"a page":             {reply(http.StatusOK, "<html>"), defaults},
	} {
		t.Run(name, func(t *testing.T) {
			p := &point{metadata: tc.metadata}
			c := p.start(t)
			want(t, decide(t, c, question("yes", "no")), "yes no")
			want(t, p.paths(), metadataPath+" "+tc.paths)
			decide(t, c, question("yes", "no"))
			want(t, p.paths(), tc.paths)
			c.endpoints.Load().expires = time.Now().Add(-time.Second)
			decide(t, c, question("yes", "no"))
			want(t, p.paths(), metadataPath+" "+tc.paths)
		})
	}
}

func TestABaseURLWithAPath(t *testing.T) {
	p := &point{}
	p.start(t)
	decide(t, newClient(t, p.url+"/tenant/", nil), question("yes"))
	want(t, p.paths(), metadataPath+"/tenant /tenant"+evaluationPath)
}

func TestEndpointsAtAnotherOriginAreRefused(t *testing.T) {
	other := &point{}
	other.start(t)
	for _, endpoint := range []string{"$/one", "$/many"} {
		p := &point{metadata: reply(http.StatusOK, strings.Replace(withBatch, endpoint, other.url, 1))}
		wantOutage(t, p.start(t), question("yes"), "not at the origin")
	}
	want(t, other.paths(), "")
}

func TestMetadataIsReadAgainAfterAFault(t *testing.T) {
	var status atomic.Int32
	p := &point{
		metadata: func(w http.ResponseWriter, r *http.Request) { reply(int(status.Load()), withBatch)(w, r) },
		answer:   http.NotFound,
	}
	c := p.start(t)
	for _, fault := range []int32{http.StatusBadGateway, http.StatusTooManyRequests} {
		status.Store(fault)
		wantOutage(t, c, question("yes"), metadataPath+": status")
		want(t, p.paths(), metadataPath)
	}
	status.Store(http.StatusOK)
	for range 2 {
		wantOutage(t, c, question("yes"), "status 404")
		want(t, p.paths(), metadataPath+" /one")
	}
}
