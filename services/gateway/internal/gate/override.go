package gate

import (
	"net/http"

	"aauth.example/stack/services/gateway/internal/override"
)

// besideOperations is true of every route of a resource that has operations,
// since a POST to one route could be made a DELETE of another's.
func (rt *route) besideOperations() bool { return rt.site.cfg.Discovery != nil && !rt.MCP }

func (rt *route) refusesOverrides() bool { return rt.MethodDecides || rt.besideOperations() }

func (rt *route) checkHead(r *http.Request) error {
	if !rt.refusesOverrides() {
		return nil
	}
	if err := override.CheckQuery(r); err != nil {
		return err
	}
	if rt.Operation != "" || r.Method == http.MethodPost && rt.besideOperations() || override.HasFields(r) {
		return override.CheckContent(r, rt.Operation == "")
	}
	return nil
}

func (rt *route) withCheckedBody(r *http.Request) (*http.Request, error) {
	if !rt.refusesOverrides() {
		return r, nil
	}
	r = r.WithContext(r.Context())
	return r, override.CheckBody(r)
}
