package web

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/services/tour/internal/flows"
	"aauth.example/stack/services/tour/internal/run"
)

func TestARunIsItsVisitorsAlone(t *testing.T) {
	provider := httptest.NewServer(http.NotFoundHandler()) // so that a run ends at once
	defer provider.Close()
	id := aauth.MustServerID(provider.URL)
	client, err := discovery.New(discovery.Config{Development: true})
	if err != nil {
		t.Fatal(err)
	}
	stage := &run.Stage{Servers: flows.Servers{AgentProvider: id, PersonServer: id}, Discovery: client}
	pages, err := New(t.Context(), stage, &serve.Service{Issuer: id, Log: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	router := chi.NewRouter()
	pages.Mount(router)
	send := func(method, path, site, cookie string) *httptest.ResponseRecorder {
		r, w := httptest.NewRequestWithContext(t.Context(), method, path, strings.NewReader("flow=enrol&draft=11")), httptest.NewRecorder()
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		r.Header.Set("Sec-Fetch-Site", site)
		r.Header.Set("Cookie", cookieName+"="+cookie)
		router.ServeHTTP(w, r)
		return w
	}

	const planted = "planted"
	cookie, err := http.ParseSetCookie(send(http.MethodPost, "/start", "same-origin", planted).Header().Get("Set-Cookie"))
	if err != nil {
		t.Fatal(err)
	}
	for value, want := range map[string]bool{cookie.Value: true, planted: false, "": false} {
		if got := strings.Contains(send(http.MethodGet, "/", "none", value).Body.String(), "flow-title"); got != want {
			t.Errorf("the cookie %q sees the run: %v", value, got)
		}
	}
	for _, path := range []string{"/start", "/advance", "/app/enrol"} {
		for _, site := range []string{"cross-site", "same-site"} {
			if w := send(http.MethodPost, path, site, cookie.Value); w.Code != http.StatusForbidden {
				t.Errorf("a %s POST to %s got %d", site, path, w.Code)
			}
		}
	}
}
