// Package api is whoami's routes for agents.
package api

import (
	"log/slog"
	"net/http"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// Metadata is how whoami describes itself on consent pages.
var Metadata = aauth.Metadata{
	Name:        "whoami",
	Description: "A sample resource. It tells an agent what it could verify about the agent and about you, and stores none of it.",
	ScopeDescriptions: map[string]string{
		scopeRead:  "See who you are at whoami",
		scopeAdmin: "Use whoami's administrator routes",
	},
}

// Routes mounts routes, and lists them at the root.
type Routes struct {
	router chi.Router
	rs     *resource.Server
	log    *slog.Logger
	index  index
}

type index struct {
	Name   string  `json:"name"`
	Routes []entry `json:"routes"`
}

type entry struct {
	Method string `json:"method"`
	Path   string `json:"path"`
	Needs  string `json:"needs"`
}

// New mounts the list of routes.
func New(router chi.Router, rs *resource.Server, log *slog.Logger) *Routes {
	routes := &Routes{router: router, rs: rs, log: log, index: index{Name: Metadata.Name}}
	routes.add(http.MethodGet, "/", "nothing", http.HandlerFunc(routes.list))
	router.NotFound(func(w http.ResponseWriter, r *http.Request) {
		aauth.WriteError(w, r, log, 0, aauth.ErrNotFound.Withf("there is no such route; GET / lists them"))
	})
	return routes
}

func (a *Routes) add(method, path, needs string, handler http.Handler) {
	a.index.Routes = append(a.index.Routes, entry{method, path, needs})
	a.router.Method(method, path, handler)
}

func (a *Routes) list(w http.ResponseWriter, _ *http.Request) {
	// Draft 11, Resource Metadata Link Relation.
	w.Header().Set("Link", "<"+a.rs.Config().Issuer.URL("/.well-known/"+string(aauth.Resource))+`>; rel="aauth-resource"`)
	aauth.WriteJSON(w, http.StatusOK, a.index)
}
