package signin_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
)

// together runs steps as tabs do at the same moment: each sends the cookies that
// the browser had before any, and the browser then takes what each was given.
func (v visitor) together(n int, step func(i int, tab visitor)) {
	u, _ := url.Parse(v.s.url)
	before := v.Client().Jar.Cookies(u)
	had := map[string]string{}
	for _, c := range before {
		had[c.Name] = c.Value
	}
	for i := range n {
		tab := v.s.visitor()
		tab.Client().Jar.SetCookies(u, before)
		step(i, tab)
		for _, c := range tab.Client().Jar.Cookies(u) {
			if had[c.Name] != c.Value {
				v.Client().Jar.SetCookies(u, []*http.Cookie{c})
			}
		}
	}
}

// setOut opens a request's link, and returns the way back from the provider.
func (v visitor) setOut(tab int) (back string) {
	was := v.Client().CheckRedirect
	defer func() { v.Client().CheckRedirect = was }()
	v.Client().CheckRedirect = func(r *http.Request, _ []*http.Request) error {
		if r.URL.Path != signin.CallbackPath {
			return nil
		}
		back = r.URL.RequestURI()
		return http.ErrUseLastResponse
	}
	v.get(fmt.Sprintf("/interact?code=%s&callback=tab%d", goodCode, tab), 302, "")
	return back
}

func (v visitor) wantLiveForm(p *formbrowser.Page) {
	v.s.t.Helper()
	form, err := p.Form("Sign out")
	expect.NoError(v.s.t, err)
	req, err := http.NewRequestWithContext(v.s.t.Context(), http.MethodPost, v.s.url+"/act", nil)
	expect.NoError(v.s.t, err)
	req.Header.Set(signin.TokenHeader, form.Values.Get(page.TokenField))
	resp, err := v.Client().Do(req)
	expect.NoError(v.s.t, err)
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		v.s.t.Errorf("the form of %v got %d", p, resp.StatusCode)
	}
}

func TestTabsOpenedAtOnce(t *testing.T) {
	s := withProvider(t, &provider{}, nil)
	v := s.visitor()
	v.get("/note", 200, "")
	for _, v := range []visitor{s.visitor(), v} { // with no cookie, and with one
		var backs [4]string
		var pages [4]*formbrowser.Page
		v.together(4, func(i int, tab visitor) { backs[i] = tab.setOut(i) })
		stranger := s.visitor()
		stranger.setOut(0)
		stranger.get(backs[0], 400, "another browser")

		finish := func(i int, tab visitor) { pages[i] = tab.get(backs[i], 200, fmt.Sprintf("[tab%d]", i)) }
		v.together(3, finish)
		v.get(backs[0], 400, "already used")
		finish(3, v)
		for _, p := range pages {
			v.wantLiveForm(p)
		}
	}
}

func TestAttemptsAreBounded(t *testing.T) {
	v := withProvider(t, &provider{}, nil).visitor()
	var backs []string
	for i := range 21 {
		backs = append(backs, v.setOut(i))
	}
	v.get(backs[0], 400, "expired")
	v.get(backs[1], 200, "[tab1]")
}

func TestPasswordTabsKeepTheirRequest(t *testing.T) {
	v := newService(t).visitor()
	var forms [2]*formbrowser.Page
	for i := range forms {
		forms[i] = v.get(fmt.Sprintf("/interact?code=%s&callback=tab%d", goodCode, i), 200, "Sign in")
	}
	for i, form := range forms {
		v.expect(200, fmt.Sprintf("[tab%d]", i))(form.Press(t.Context(), "Sign in", url.Values{"username": {"demo"}, "password": {"demo"}}))
	}
}

func TestTabsDoNotUndoEachOthersValues(t *testing.T) {
	var cfg signin.Config
	start(t, pgtest.Pool(t, sets...), "http", func(c *signin.Config) { c.Accounts = nil; cfg = *c })
	si, err := signin.New(cfg)
	expect.NoError(t, err)
	var cookies []*http.Cookie
	request := func(do func(*http.Request, *signin.Session)) {
		r, w := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil), httptest.NewRecorder()
		for _, c := range cookies {
			r.AddCookie(c)
		}
		si.Sessions(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { do(r, signin.SessionFrom(r.Context())) })).ServeHTTP(w, r)
		for _, c := range w.Result().Cookies() {
			if !strings.Contains(c.Name, "_login_") {
				cookies = []*http.Cookie{c}
			}
		}
	}
	request(func(r *http.Request, s *signin.Session) {
		expect.NoError(t, s.KeepAttempt(r.Context(), "state", []byte("{}")))
	})
	request(func(r *http.Request, slow *signin.Session) {
		request(func(r *http.Request, quick *signin.Session) { expect.NoError(t, quick.Put(r.Context(), "a", "1")) })
		expect.NoError(t, slow.Put(r.Context(), "b", "2"))
	})
	request(func(r *http.Request, s *signin.Session) {
		if got := s.Get(r.Context(), "a") + s.Get(r.Context(), "b"); got != "12" {
			t.Errorf("the session holds %q", got)
		}
	})
}
