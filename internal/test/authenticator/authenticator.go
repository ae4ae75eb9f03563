// Package authenticator is a passkey in software, for tests that use
// formbrowser. It does what the pages' script, a browser and a device do together.
//
// [Authenticator.Register] adds it to an account. [Authenticator.Confirm] then
// answers a page that asks for it, and [Authenticator.SignIn] the sign-in page.
package authenticator

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/protocol/webauthncbor"
	"github.com/go-webauthn/webauthn/protocol/webauthncose"

	"aauth.example/stack/internal/demo/formbrowser"
)

// The buttons that start a ceremony.
const (
	ConfirmButton = "Use passkey"
	CreateButton  = "Create passkey"
	SignInButton  = "Sign in with a passkey"
)

// AnswerField is the form field that carries an answer.
const AnswerField = "passkey_answer"

// Authenticator holds one passkey. A copy of the struct is a clone of it. A test
// may set the fields to make it misbehave.
type Authenticator struct {
	// Origin and RPID replace the page's own.
	Origin, RPID string
	// Unverified leaves out the check of the person.
	Unverified bool
	// Counter rises with each assertion, unless the passkey is Synced.
	Counter uint32
	Synced  bool
	Key     ed25519.PrivateKey

	// ID is the credential's, and User the handle of the account that it is for.
	ID, User []byte
}

// New returns an authenticator with a new key.
func New() *Authenticator {
	_, key, _ := ed25519.GenerateKey(nil) // the system's source never fails
	return &Authenticator{Key: key, ID: []byte(rand.Text())}
}

// Register adds the passkey under a name, starting at /account/passkeys. An
// account that already has a passkey needs one to confirm it; otherwise give nil.
func (a *Authenticator) Register(ctx context.Context, p *formbrowser.Page, name string, confirmer *Authenticator) (*formbrowser.Page, error) {
	p, err := p.Press(ctx, "Add a passkey", url.Values{"name": {name}})
	if err == nil && confirmer != nil {
		p, err = confirmer.Confirm(ctx, p)
	}
	if err != nil {
		return nil, err
	}
	form, err := a.Answer(ctx, p, CreateButton)
	if err != nil {
		return nil, err
	}
	return form.Submit(ctx)
}

// Confirm answers a page that asks for a passkey, and returns the next.
func (a *Authenticator) Confirm(ctx context.Context, p *formbrowser.Page) (*formbrowser.Page, error) {
	form, err := a.Answer(ctx, p, ConfirmButton)
	if err != nil {
		return nil, err
	}
	return form.Submit(ctx)
}

// SignIn answers the sign-in page, and returns the next.
func (a *Authenticator) SignIn(ctx context.Context, p *formbrowser.Page) (*formbrowser.Page, error) {
	form, err := a.Answer(ctx, p, SignInButton)
	if err != nil {
		return nil, err
	}
	return form.Submit(ctx)
}

// Answer returns the form of a button with the answer filled in, unsent.
func (a *Authenticator) Answer(ctx context.Context, p *formbrowser.Page, button string) (*formbrowser.Form, error) {
	form, err := p.Form(button)
	if err != nil {
		return nil, err
	}
	o, err := readOptions(ctx, p, *form)
	if err != nil {
		return nil, err
	}
	origin := cmp.Or(a.Origin, p.URL.Scheme+"://"+p.URL.Host)
	var r response
	if button == CreateButton {
		r, err = a.create(o, origin)
	} else {
		r, err = a.assert(o, origin)
	}
	if err != nil {
		return nil, err
	}
	answer, err := json.Marshal(credential{ID: base64.RawURLEncoding.EncodeToString(a.ID), RawID: a.ID, Type: "public-key", Response: r})
	form.Values.Set(AnswerField, string(answer))
	return form, err
}

// options has the members of both ceremonies' options.
type options struct {
	Challenge string `json:"challenge"`
	RPID      string `json:"rpId"`
	RP        struct {
		ID string `json:"id"`
	} `json:"rp"`
	User struct {
		ID protocol.URLEncodedBase64 `json:"id"`
	} `json:"user"`
}

type credential struct {
	ID       string                    `json:"id"`
	RawID    protocol.URLEncodedBase64 `json:"rawId"`
	Type     string                    `json:"type"`
	Response response                  `json:"response"`
}

type response struct {
	ClientData  protocol.URLEncodedBase64 `json:"clientDataJSON"`
	Attestation protocol.URLEncodedBase64 `json:"attestationObject,omitempty"`
	DeviceData  protocol.URLEncodedBase64 `json:"authenticatorData,omitempty"`
	Signature   protocol.URLEncodedBase64 `json:"signature,omitempty"`
	UserHandle  protocol.URLEncodedBase64 `json:"userHandle,omitempty"`
	Transports  []string                  `json:"transports,omitempty"`
}

var optionsAttribute = regexp.MustCompile(`data-options(-url)?="([^"]*)"`)

func readOptions(ctx context.Context, p *formbrowser.Page, form formbrowser.Form) (o options, err error) {
	match := optionsAttribute.FindStringSubmatch(p.HTML)
	if match == nil {
		return o, fmt.Errorf("authenticator: no options on %s", p)
	}
	text := html.UnescapeString(match[2])
	if match[1] != "" {
		form.Action = p.URL.ResolveReference(&url.URL{Path: text})
		fetched, err := form.Submit(ctx)
		if err != nil {
			return o, err
		}
		if fetched.Status != http.StatusOK {
			return o, fmt.Errorf("authenticator: no options from %s", fetched)
		}
		text = fetched.HTML
	}
	err = json.Unmarshal([]byte(text), &o)
	return o, err
}

func (a *Authenticator) deviceData(rpID string, flags protocol.AuthenticatorFlags) []byte {
	flags |= protocol.FlagUserPresent
	if !a.Unverified {
		flags |= protocol.FlagUserVerified
	}
	if a.Synced {
		flags |= protocol.FlagBackupEligible | protocol.FlagBackupState
	}
	hash := sha256.Sum256([]byte(cmp.Or(a.RPID, rpID)))
	return binary.BigEndian.AppendUint32(append(hash[:], byte(flags)), a.Counter)
}

func (a *Authenticator) create(o options, origin string) (response, error) {
	a.User = o.User.ID
	key, keyErr := webauthncbor.Marshal(struct {
		Type      webauthncose.COSEKeyType             `cbor:"1,keyasint"`
		Algorithm webauthncose.COSEAlgorithmIdentifier `cbor:"3,keyasint"`
		Curve     webauthncose.COSEEllipticCurve       `cbor:"-1,keyasint"`
		X         []byte                               `cbor:"-2,keyasint"`
	}{webauthncose.OctetKey, webauthncose.AlgEdDSA, webauthncose.Ed25519, a.Key[ed25519.SeedSize:]})
	model, idLength := make([]byte, 16), []byte{0, byte(len(a.ID))} //nolint:gosec // New makes it short
	attestation, attestationErr := webauthncbor.Marshal(struct {
		Format    string   `cbor:"fmt"`
		Statement struct{} `cbor:"attStmt"`
		Data      []byte   `cbor:"authData"`
	}{Format: "none", Data: slices.Concat(a.deviceData(o.RP.ID, protocol.FlagAttestedCredentialData), model, idLength, a.ID, key)})
	client, err := json.Marshal(protocol.CollectedClientData{Type: protocol.CreateCeremony, Challenge: o.Challenge, Origin: origin})
	return response{ClientData: client, Attestation: attestation, Transports: []string{"internal"}}, errors.Join(keyErr, attestationErr, err)
}

func (a *Authenticator) assert(o options, origin string) (response, error) {
	if !a.Synced {
		a.Counter++
	}
	client, err := json.Marshal(protocol.CollectedClientData{Type: protocol.AssertCeremony, Challenge: o.Challenge, Origin: origin})
	data, hash := a.deviceData(o.RPID, 0), sha256.Sum256(client)
	return response{ClientData: client, DeviceData: data, Signature: ed25519.Sign(a.Key, slices.Concat(data, hash[:])), UserHandle: a.User}, err
}
