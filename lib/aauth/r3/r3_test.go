package r3_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

const mcp = `{"vocabulary":"urn:aauth:vocabulary:mcp",`

var read, erase = aauth.MCPTool("read"), aauth.MCPTool("erase")

func parse(data []byte) (*r3.Document, error) {
	return r3.Parse(aauth.DocumentRef{URI: "https://api.example/r3/1", S256: aauth.S256(data)}, data)
}

func TestADocumentSurvivesEncodingAndStorage(t *testing.T) {
	for _, want := range []r3.Document{{
		Operations: []r3.Definition{{Operation: read, Description: "Read <one>", ReadOnly: true}, {Operation: erase, EachCall: true}},
		Needed:     aauth.Operations{erase}, Account: "work", Display: r3.Display{Summary: "Notes", Irreversible: "Erasing"},
	}, {
		Operations: []r3.Definition{{Operation: aauth.OperationID("refund")}}, Needed: aauth.Operations{aauth.OperationID("refund")},
		Call: &r3.Call{ID: "1", Arguments: []byte(`{"n":12345678901234567890.10}`), Method: "POST", Path: "/a%20b", Query: "x=1", Body: []byte{0, 0xff}},
	}} {
		data := Must(r3.Encode(want))
		var got r3.Document
		WantCode(t, json.Unmarshal(Must(json.Marshal(Must(parse(data)))), &got), "")
		plain := r3.Document{Operations: got.Operations, Needed: got.Needed, Account: got.Account, Display: got.Display, Call: got.Call}
		if !reflect.DeepEqual(plain, want) || !bytes.Equal(got.Bytes(), data) {
			t.Errorf("got %+v, want %+v", plain, want)
		}
	}
}

func TestAnotherResourcesDocumentIsReadStrictly(t *testing.T) {
	class := Must(parse([]byte(mcp + `"operations":[{"tool":"read"},{"tool":"erase"}]}`)))
	if !class.Needed.Has(read, erase) || class.Call != nil || class.Operations[0].ReadOnly {
		t.Errorf("got %+v", class)
	}
	proposal := Must(parse([]byte(mcp + `"operations":[{"tool":"erase"}],"parameters":{"id":1}}`)))
	if proposal.Call == nil || !proposal.Operations[0].EachCall {
		t.Errorf("a proposal needs no person: %+v", proposal)
	}
}

func TestFaultyDocumentsAreRefused(t *testing.T) {
	for text, names := range map[string]string{
		`[]`:                         "not a JSON object",
		mcp + `"operations":[]}`:     "no operation",
		mcp + `"operations":["x"]}`:  "array of operations",
		`{"operations":[{"a":"b"}]}`: "not supported",
		mcp + `"operations":[{"tool":"a"}],"needed":["b"]}`:                              "does not list",
		mcp + `"operations":[{"tool":"a"},{"tool":"b"}],"parameters":{}}`:                "one operation",
		mcp + `"operations":[{"tool":"a"}],"parameters":null}`:                           "an object",
		mcp + `"operations":[{"tool":"a"}],"request":{"method":"DELETE"}}`:               "an object",
		mcp + `"operations":[` + strings.Repeat(`{"tool":"a"},`, 256) + `{"tool":"a"}]}`: "more than 256",
	} {
		if _, err := parse([]byte(text)); err == nil || !strings.Contains(err.Error(), names) {
			t.Errorf("%.80s: %v does not say %q", text, err, names)
		}
	}
	large := r3.Document{Operations: []r3.Definition{{Operation: read}}, Call: &r3.Call{Body: make([]byte, r3.MaxDocumentSize)}}
	if _, err := r3.Encode(large); !errors.Is(err, r3.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestCheckGrant(t *testing.T) {
	d := Must(parse([]byte(mcp + `"operations":[{"tool":"read"}]}`)))
	WantCode(t, d.CheckGrant(&token.Auth{Document: d.Ref, Operations: aauth.Operations{read}}), "")
	for _, auth := range []token.Auth{
		{Operations: aauth.Operations{read}},
		{Document: d.Ref, Operations: aauth.Operations{aauth.OperationID("read")}},
		{Document: d.Ref, PerCall: aauth.Operations{erase}},
	} {
		if d.CheckGrant(&auth) == nil {
			t.Errorf("%+v passed", auth)
		}
	}
}

func TestFetch(t *testing.T) {
	w := New(t)
	data := []byte(mcp + `"operations":[{"tool":"read"}],"account":"work"}`)
	verifier := &httpsig.Verifier{Origin: w.Resource.Issuer, Tokens: w.Verifier(token.Config{})}
	w.Resource.Mux.HandleFunc("/r3/{case}", func(rw http.ResponseWriter, r *http.Request) {
		if _, err := verifier.Verify(r, httpsig.Policy{Schemes: []aauth.Scheme{aauth.SchemeJWKSURI}}); err != nil {
			t.Errorf("the fetch is not signed: %v", err)
		}
		switch r.PathValue("case") {
		case "good":
			_, _ = rw.Write(data)
		case "changed":
			_, _ = rw.Write(append(data, ' '))
		case "moved":
			http.Redirect(rw, r, "/r3/good", http.StatusFound)
		case "down":
			rw.WriteHeader(http.StatusBadGateway)
		case "endless":
			for {
				if _, err := rw.Write(make([]byte, r3.MaxDocumentSize)); err != nil {
					return
				}
			}
		}
	})
	client := r3.Client{Issuer: w.PS.Issuer, Party: aauth.PersonServer, Keys: w.PS.Keys, Discovery: w.Discovery, Now: w.Now}
	for _, c := range []struct {
		uri, account string
		code         aauth.Code
		names        string
	}{
		{w.Resource.Issuer.URL("/r3/good"), "work", "", ""},
		{w.Resource.Issuer.URL("/r3/good"), "home", aauth.ErrInvalidResourceToken, "another account"},
		{w.Resource.Issuer.URL("/r3/changed"), "work", aauth.ErrInvalidResourceToken, "hash"},
		{w.Resource.Issuer.URL("/r3/moved"), "work", aauth.ErrInvalidResourceToken, "302"},
		{w.Resource.Issuer.URL("/r3/endless"), "work", aauth.ErrInvalidResourceToken, "larger than"},
		{w.Resource.Issuer.URL("/r3/down"), "work", aauth.ErrUnavailable, "now"},
		{w.AS.Issuer.URL("/r3/good"), "work", aauth.ErrInvalidResourceToken, "origin"},
	} {
		rt := &token.Resource{Common: token.Common{Issuer: w.Resource.Issuer, Draft: aauth.Draft11}, Account: c.account}
		rt.Document = aauth.DocumentRef{URI: c.uri, S256: aauth.S256(data)}
		d, err := client.Fetch(t.Context(), rt)
		if WantCode(t, err, c.code); err == nil && d.Ref != rt.Document || err != nil && !strings.Contains(err.Error(), c.names) {
			t.Errorf("%s: got %v, %v", c.uri, d, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(mcp + `"operations":[{"tool":"a"}],"parameters":{"b":1},"request":{"body":"AA=="},"needed":["a"]}`))
	f.Add([]byte(mcp + `"operations":[{"tool":"a"},{"tool":"b"}],"definitions":{"a":{"each_call":true}}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := parse(data)
		if err != nil {
			return
		}
		again, err := r3.Encode(*d)
		if errors.Is(err, r3.ErrTooLarge) {
			return
		}
		if got := Must(parse(Must(again, err))); !reflect.DeepEqual(got.Operations, d.Operations) || !reflect.DeepEqual(got.Needed, d.Needed) || (got.Call == nil) != (d.Call == nil) {
			t.Errorf("%+v became %+v", d, got)
		}
	})
}
