package formbrowser_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
)

func serve(t *testing.T, pages map[string]string) string {
	t.Helper()
	mux := http.NewServeMux()
	for pattern, body := range pages {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, body) })
	}
	mux.HandleFunc("/echo", func(w http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm()
		w.Header().Set("Sent", r.Method+" "+r.Header.Get("Sec-Fetch-Site")+" "+r.Form.Encode())
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL
}

func TestFormsAndLinks(t *testing.T) {
	base := serve(t, map[string]string{
		"/{$}": `<title>Start</title><p>One<b>word</b></p><p>two<script>no</script></p><a href="next">Go on</a>
			<form method="post" action="/echo"><input type="hidden" name="h" value="1"><input name="t"><input name="off" value="1" disabled>
			<input type="checkbox" name="c" value="a" checked><input type="checkbox" name="c" value="b"><textarea name="a">text</textarea>
			<select name="s"><option>x<option value="y" selected>Y</select>
			<button name="d" value="no">Deny</button><button name="d" value="yes"> Approve </button><button disabled>Off</button></form>
			<form action="/echo?old=1"><input name="q" value="1"><input type="submit" value="Search"><input name="b" value="2" form="far"></form>
			<input name="a" value="1" form="far"><form id="far" action="/echo"><button>Far</button></form>`,
		"/next": `<meta http-equiv="refresh" content="0; url=/last">`,
		"/last": `<meta http-equiv="refresh" content="3">Arrived`,
		"/loop": `<meta http-equiv="refresh" content="0; url=/loop">`,
	})
	ctx, b := t.Context(), formbrowser.New(nil)
	page, err := b.Open(ctx, base)
	if err != nil || page.Title != "Start" || !strings.HasPrefix(page.Text, "Oneword two Go on") {
		t.Fatalf("opened %v (%v)", page, err)
	}
	for _, tt := range []struct {
		button string
		fields url.Values
		want   string
	}{
		{"approve", url.Values{"t": {"a&b"}}, "POST same-origin a=text&c=a&d=yes&h=1&s=y&t=a%26b"},
		{"Search", nil, "GET  q=1"},
		{"Far", nil, "GET  a=1&b=2"},
		{"Off", nil, `no button "Off"`},
		{"Deny", url.Values{"typo": {""}}, `no field "typo"`},
	} {
		next, err := page.Press(ctx, tt.button, tt.fields)
		got := fmt.Sprint(err)
		if err == nil {
			got = next.Header.Get("Sent")
		}
		if !strings.Contains(got, tt.want) {
			t.Errorf("%s: got %q, want %q", tt.button, got, tt.want)
		}
	}
	if last, err := page.Follow(ctx, "Go on"); err != nil || last.Text != "Arrived" || last.URL.Path != "/last" {
		t.Errorf("followed the link to %v (%v)", last, err)
	}
	if _, err := b.Open(ctx, base+"/loop"); err == nil {
		t.Error("a page that refreshes for ever was loaded")
	}
}

func TestDecideOncePerServer(t *testing.T) {
	const approve = `<form method="post" action="%s"><button>Approve</button></form>`
	second := serve(t, map[string]string{
		"GET /{$}":      `<form method="post" action="/consent"><input name="username"><input name="password"><button>Sign In</button></form>`,
		"POST /consent": fmt.Sprintf(approve, "/done"),
		"POST /done":    "Done. Also waiting:" + fmt.Sprintf(approve, "/echo"),
	})
	first := serve(t, map[string]string{
		"GET /{$}":      fmt.Sprintf(approve, "/decided"),
		"POST /decided": `<meta http-equiv="refresh" content="0; url=` + second + `">`,
		"/locked":       `<form method="post"><input name="password"><button>Sign in</button></form>`,
	})
	who := formbrowser.Person{Username: "demo", Password: "secret"}
	page, err := formbrowser.New(nil).Decide(t.Context(), first, who, formbrowser.Approve)
	if err != nil || page.URL.String() != second+"/done" {
		t.Errorf("ended at %v (%v)", page, err)
	}
	_, err = formbrowser.New(nil).Decide(t.Context(), first+"/locked?code=secret", who, formbrowser.Approve)
	if !errors.Is(err, formbrowser.ErrSignIn) || strings.Contains(err.Error(), "secret") {
		t.Errorf("a refused sign-in gave %v", err)
	}
}
