package aauth_test

import (
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
)

var serverIDCases = []struct {
	in, fault   string
	development bool
}{
	{in: "https://agent.example"},
	{in: "https://xn--nxasmq6b.example"},
	{in: "https://ps.localhost"},
	{in: "http://localhost:5100", development: true},
	{in: "https://ps.localhost:8443", development: true},
	{in: "http://127.0.0.1:1", development: true},
	{in: "https://127.0.0.1", development: true},
	{in: "http://[::1]:8080", development: true},
	{in: "", fault: "https://"},
	{in: "agent.example", fault: "https://"},
	{in: "http://agent.example", fault: "use https"},
	{in: "http://localhost.example", fault: "use https"},
	{in: "http://notlocalhost", fault: "use https"},
	{in: "http://127.0.0.1.example", fault: "use https"},
	{in: "https://Agent.Example", fault: "lower case"},
	{in: "https://agent.example:8443", fault: "remove the port"},
	{in: "https://agent.example/", fault: "trailing slash"},
	{in: "https://agent.example/v1", fault: "path"},
	{in: "https://agent.example?x", fault: "query"},
	{in: "https://user@agent.example", fault: "user"},
	{in: "https://bücher.example", fault: "xn--"},
	{in: "https://agent.example.", fault: "each part"},
	{in: "https://-a.example", fault: "hyphen"},
	{in: "https://192.0.2.1", fault: "domain name"},
	{in: "https://2130706433", fault: "domain name"},
	{in: "https://[2001:db8::1]", fault: "domain name"},
	{in: "https://" + strings.Repeat("a.", 127) + "a", fault: "253"},
	{in: "http://localhost:0", fault: "1 to 65535"},
	{in: "http://localhost:080", fault: "1 to 65535"},
	{in: "http://localhost:80", fault: "default port"},
}

func TestParseServerID(t *testing.T) {
	for _, c := range serverIDCases {
		id, err := aauth.ParseServerID(c.in)
		if c.fault != "" {
			if err == nil || !strings.Contains(err.Error(), c.fault) {
				t.Errorf("%q: got %v, want a message with %q", c.in, err, c.fault)
			}
		} else if err != nil || id.String() != c.in || id.Development() != c.development {
			t.Errorf("%q: got %q, development %v, %v", c.in, id, id.Development(), err)
		}
	}
}

func TestServerIDOwns(t *testing.T) {
	id := aauth.MustServerID("https://ps.example")
	for link, want := range map[string]bool{
		"https://ps.example/pending/1":      true,
		"HTTPS://PS.example:443/x":          true,
		"https://ps.example:8443/x":         false,
		"http://ps.example/x":               false,
		"https://ps.example.evil.example/x": false,
		"https://ps.example@evil.example/":  false,
		"https://user@ps.example/":          false,
		"/pending/1":                        false,
	} {
		if got := id.Owns(link); got != want {
			t.Errorf("Owns(%q) = %v", link, got)
		}
	}
	for _, lookalike := range []string{"https://ap\u0130.example/", "https://ap%C4%B0.example/"} {
		if aauth.MustServerID("https://api.example").Owns(lookalike) {
			t.Errorf("%+q is taken for api.example", lookalike)
		}
	}
}

var agentIDCases = map[string]bool{
	"aauth:assistant-v2@agent.example":                     true,
	"aauth:Planner.7f3c+search_1@vendor.example":           true,
	"aauth:a@localhost":                                    true,
	"assistant@agent.example":                              false,
	"aauth:My Agent@agent.example":                         false,
	"aauth:@agent.example":                                 false,
	"aauth:a@http://agent.example":                         false,
	"aauth:a@Agent.example":                                false,
	"aauth:a@localhost:5301":                               false,
	"aauth:a@b@agent.example":                              false,
	"aauth:" + strings.Repeat("a", 256) + "@agent.example": false,
}

func TestParseAgentID(t *testing.T) {
	for in, valid := range agentIDCases {
		if id, err := aauth.ParseAgentID(in); (err == nil) != valid || valid && id.String() != in {
			t.Errorf("%q: got %q, %v", in, id, err)
		}
	}
}

func TestInteractionCodeAsTyped(t *testing.T) {
	for _, typed := range []string{"01AB-CDEF-1234", "o1ab cdef i234", " OLABCDEFl234\n", "01ab–cdef\u00a01234"} {
		if code, err := aauth.ParseInteractionCode(typed); err != nil || code.String() != "01AB-CDEF-1234" {
			t.Errorf("%q: got %q, %v", typed, code, err)
		}
	}
	for _, typed := range []string{"", "01AB-CDEF", "01AB-CDUF-1234", "01AB-CDEF-12345", "01AB-CD%F-1234"} {
		if _, err := aauth.ParseInteractionCode(typed); err == nil {
			t.Errorf("%q was accepted", typed)
		}
	}
	fresh := aauth.NewInteractionCode()
	if again, err := aauth.ParseInteractionCode(fresh.String()); err != nil || again != fresh || fresh == aauth.NewInteractionCode() {
		t.Errorf("the new code %q came back as %q, %v", fresh, again, err)
	}
}

func TestParseScopes(t *testing.T) {
	if got, err := aauth.ParseScopes(" a  b:c a "); err != nil || got.String() != "a b:c" {
		t.Errorf("got %q, %v", got, err)
	}
	var many []string
	for i := range 65 {
		many = append(many, strings.Repeat("s", i+1))
	}
	for _, bad := range []string{"a\tb", `a"b`, "é", strings.Repeat("s", 257), strings.Join(many, " ")} {
		if _, err := aauth.ParseScopes(bad); err == nil {
			t.Errorf("%.20q was accepted", bad)
		}
	}
}

// What parses must mean the same to net/url, which is what gets dialled.
func FuzzIdentifiers(f *testing.F) {
	for _, c := range serverIDCases {
		f.Add(c.in)
	}
	for in := range agentIDCases {
		f.Add(in)
	}
	f.Add("01ab cdef 1234")
	f.Fuzz(func(t *testing.T, s string) {
		if id, err := aauth.ParseServerID(s); err == nil {
			u, err := url.Parse(id.URL("/x"))
			if err != nil || u.Host != id.Authority() || u.Path != "/x" || !id.Owns(u.String()) || id.Development() && !id.Loopback() {
				t.Errorf("%q is %v to net/url, %v", s, u, err)
			}
		}
		if id, err := aauth.ParseAgentID(s); err == nil && "aauth:"+id.Local()+"@"+id.Domain() != s {
			t.Errorf("%q split into %q and %q", s, id.Local(), id.Domain())
		}
		if code, err := aauth.ParseInteractionCode(s); err == nil {
			if again, err := aauth.ParseInteractionCode(code.String()); err != nil || again != code {
				t.Errorf("%q is not canonical", code)
			}
		}
	})
}
