package aauth

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/dunglas/httpsfv"

	"aauth.example/stack/lib/aauth/internal/sfv"
)

const headerRequirement = "AAuth-Requirement"

// A RequirementKind is what a server needs before it will go on.
type RequirementKind string

// The requirements of draft 11, Requirement Values.
const (
	RequireAgentToken    RequirementKind = "agent-token"
	RequirePersonToken   RequirementKind = "person-token"
	RequireAuthToken     RequirementKind = "auth-token"
	RequireInteraction   RequirementKind = "interaction"
	RequireApproval      RequirementKind = "approval"
	RequireClarification RequirementKind = "clarification"
	RequireClaims        RequirementKind = "claims"
)

// A Requirement is the value of an AAuth-Requirement header. The zero value is
// no requirement.
type Requirement struct {
	Kind          RequirementKind `json:"kind,omitempty"`
	ResourceToken string          `json:"resource_token,omitempty"` // with RequireAuthToken
	Interaction   Interaction     `json:"interaction,omitzero"`     // with RequireInteraction
}

// An Interaction is a page where a person must act, and the code that ties
// their visit to a pending request.
type Interaction struct {
	URL  string `json:"url"`
	Code string `json:"code"`
}

// Link returns the address to send the person to. Characters that a shell acts on
// are escaped, since some programs that open a browser are scripts.
func (i Interaction) Link() string {
	var link strings.Builder
	for _, c := range []byte(i.URL) {
		if strings.IndexByte("!\"$&'()*;<>^`{|}", c) >= 0 {
			fmt.Fprintf(&link, "%%%02X", c)
		} else {
			link.WriteByte(c)
		}
	}
	return link.String() + "?code=" + url.QueryEscape(i.Code)
}

// Validate checks an interaction from another party before it is shown to a
// person (draft 11, Interaction Required). It lets http through for loopback
// hosts; discovery.Client.AdmitURL decides whether that is allowed.
func (i Interaction) Validate() error {
	u, err := url.Parse(i.URL)
	if err != nil || u.User != nil || len(i.URL) > 2048 || strings.ContainsAny(i.URL, "?#\\") || !isVisibleASCII(i.URL) {
		return errors.New("the interaction url must be a plain URL with no user, query or fragment")
	}
	if _, err := ServerIDOf(u); err != nil {
		return fmt.Errorf("the interaction url must use https: %w", err)
	}
	if i.Code == "" || len(i.Code) > 128 || !isVisibleASCII(i.Code) {
		return errors.New("the interaction code must be 1 to 128 visible ASCII characters")
	}
	return nil
}

func isVisibleASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r > '~' })
}

// ParseRequirement reads the AAuth-Requirement header, if there is one. A kind
// that this package does not know is returned as it came.
func ParseRequirement(h http.Header) (Requirement, error) {
	values := h.Values(headerRequirement)
	if len(values) == 0 {
		return Requirement{}, nil
	}
	dict, err := sfv.Dictionary(values)
	if err != nil {
		return Requirement{}, errors.New("AAuth-Requirement is not a structured dictionary")
	}
	kind, ok := tokenMember(dict, "requirement")
	if !ok {
		return Requirement{}, errors.New("AAuth-Requirement names no requirement")
	}
	r := Requirement{Kind: RequirementKind(kind)}
	switch r.Kind {
	case RequireAuthToken:
		r.ResourceToken = requirementParam(dict, "resource-token")
	case RequireInteraction:
		r.Interaction = Interaction{URL: requirementParam(dict, "url"), Code: requirementParam(dict, "code")}
		if err := r.Interaction.Validate(); err != nil {
			return Requirement{}, err
		}
	}
	return r, nil
}

// requirementParam returns a parameter of the requirement. Some servers write a
// comma for a semicolon, which makes it a member, or a parameter of another.
func requirementParam(dict *httpsfv.Dictionary, name string) string {
	for _, key := range []string{"requirement", name, "url", "code"} {
		member, _ := dict.Get(key)
		item, ok := member.(httpsfv.Item)
		if !ok {
			continue
		}
		value, found := item.Value, key == name
		if !found {
			value, found = item.Params.Get(name)
		}
		if found {
			s, _ := value.(string)
			return s
		}
	}
	return ""
}

// String returns the header's value.
func (r Requirement) String() string {
	s := "requirement=" + printable(string(r.Kind), 64)
	for _, p := range [][2]string{{"resource-token", r.ResourceToken}, {"url", r.Interaction.URL}, {"code", r.Interaction.Code}} {
		if quoted, err := httpsfv.Marshal(httpsfv.NewItem(p[1])); p[1] != "" && err == nil {
			s += "; " + p[0] + "=" + quoted
		}
	}
	return s
}
